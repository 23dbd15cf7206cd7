# A small robot drives one S-shaped clothoid from rest to rest.
goal: { x: 5, y: 2, heading: -0.6 }
parameters:
  path.connector: single_clothoid
