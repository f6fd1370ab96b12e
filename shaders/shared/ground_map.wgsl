// A count for each cell of a grid over the world: a header, then the cells from the south-west.
#import math

const MAP_COLUMNS = 0u;
const MAP_ROWS = 1u;
// Cells a metre, as a float.
const MAP_SCALE = 2u;
// How many walkable cells have been counted at all, and how many times the counting ran.
const MAP_COVERED = 3u;
const MAP_ROUNDS = 4u;
const MAP_CELLS = 5u;
// Set in the cells where nobody can walk.
const BLOCKED = 0x80000000u;
