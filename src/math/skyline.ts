/** Entries this small would decay into subnormal numbers, which are a hundred times slower. */
const NEGLIGIBLE = 1e-100;

/**
 * A symmetric matrix, each row stored from its first non-zero column to the diagonal, and factored in place as
 * L D L' without pivoting. It serves banded systems, banded ones with a few long rows, and small dense ones.
 */
export class SkylineMatrix {
  /** The entry at (row, column), for `column <= row`, is `values[rowOffsets[row] + column]`. */
  readonly values: Float64Array;
  readonly rowOffsets: Int32Array;
  readonly #firstColumns: Int32Array;

  constructor(firstColumns: Int32Array) {
    this.#firstColumns = firstColumns;
    this.rowOffsets = new Int32Array(firstColumns.length);
    let size = 0;
    for (let row = 0; row < firstColumns.length; row++) {
      this.rowOffsets[row] = size - firstColumns[row];
      size += row - firstColumns[row] + 1;
    }
    this.values = new Float64Array(size);
  }

  /** Adds to an entry and, by symmetry, to its mirror image. */
  add(row: number, column: number, value: number): void {
    this.values[row > column ? this.rowOffsets[row] + column : this.rowOffsets[column] + row] += value;
  }

  /** Replaces the entries by L, and the diagonal by the reciprocal of D. No pivot is taken under `leastPivot`. */
  factor(leastPivot = Number.NEGATIVE_INFINITY): void {
    const { values, rowOffsets } = this;
    const firstColumns = this.#firstColumns;
    for (let row = 0; row < firstColumns.length; row++) {
      const offset = rowOffsets[row];
      const first = firstColumns[row];
      for (let column = first + 1; column < row; column++) {
        const other = rowOffsets[column];
        let entry = values[offset + column];
        for (let inner = Math.max(first, firstColumns[column]); inner < column; inner++) {
          entry -= values[offset + inner] * values[other + inner];
        }
        values[offset + column] = Math.abs(entry) < NEGLIGIBLE ? 0 : entry;
      }
      let pivot = values[offset + row];
      for (let column = first; column < row; column++) {
        const entry = values[offset + column];
        const scaled = entry * values[rowOffsets[column] + column];
        values[offset + column] = scaled;
        pivot -= entry * scaled;
      }
      values[offset + row] = 1 / Math.max(pivot, leastPivot);
    }
  }

  /** Overwrites the right-hand side with the solution. The matrix must be factored. */
  solve(vector: Float64Array): void {
    const { values, rowOffsets } = this;
    const firstColumns = this.#firstColumns;
    const size = firstColumns.length;
    for (let row = 0; row < size; row++) {
      const offset = rowOffsets[row];
      let entry = vector[row];
      for (let column = firstColumns[row]; column < row; column++) entry -= values[offset + column] * vector[column];
      vector[row] = entry;
    }
    for (let row = 0; row < size; row++) vector[row] *= values[rowOffsets[row] + row];
    for (let row = size - 1; row > 0; row--) {
      const offset = rowOffsets[row];
      const entry = vector[row];
      for (let column = firstColumns[row]; column < row; column++) vector[column] -= values[offset + column] * entry;
    }
  }
}
