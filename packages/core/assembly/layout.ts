// Read by both compilers: the numbers on which the kernels and their callers must agree.

/** Width and height of every tile that verdigrid writes. */
export const TILE_SIZE = 512;
export const INT16_NODATA = -32768;

export const OP_ADD = 0;
export const OP_SUBTRACT = 1;
export const OP_MULTIPLY = 2;
export const OP_DIVIDE = 3;
export const OP_MIN = 4;
export const OP_MAX = 5;
export const OP_LESS = 6;
export const OP_AT_MOST = 7;
export const OP_EQUAL = 8;
export const OP_ABS = 9;
export const OP_SQRT = 10;
export const OP_LN = 11;
export const OP_EXP = 12;
export const OP_SELECT = 13;
export const OP_CLAMP = 14;
export const OP_REQUIRE = 15;
export const OP_BIT_AND = 16;
export const OP_IN_SET = 17;
export const OP_UNLESS_BITS = 18;
export const OP_FLOOR = 19;
export const OP_WHERE_POSITIVE = 20;
export const OP_SAMPLE = 21;
export const OP_STORE_INT16 = 22;
export const OP_STORE_FLOAT32 = 23;
export const OP_STORE_RGB = 24;
/** From here on, an instruction's data is a list of operands. */
export const OP_CURVE = 32;
export const OP_WEIGHTED_SUM = 33;
export const OP_IN_CELLS = 34;
export const OP_COUNT = 35;
export const OP_FIRST = 36;
export const OP_HIGHEST = 37;
export const OP_LOWEST = 38;
export const OP_MEAN = 39;
export const OP_MEDIAN = 40;
export const OP_MODE = 41;
export const OP_TANH = 42;
export const OP_PART = 43;
/** These leave SERIES_PARTS rows in their own memory, for OP_PART to take from. */
export const OP_PHENOLOGY = 44;
export const OP_TREND = 45;
export const OP_SEASON_TOTAL = 46;

export const SERIES_PARTS = 6;
/** Of an evenly resampled series, and of its spectrum. */
export const SPECTRUM_POINTS = 256;

/** Of the hash table behind OP_IN_CELLS, which must stay under half full. */
export const CELL_SLOTS = 32768;

/** An instruction is six words: operation, result slot, three operand slots, and the address of its data. */
export const INSTRUCTION_WORDS = 6;
/** A constant fills this many bytes, which is one turn of the unrolled loops. */
export const CONSTANT_BYTES = 64;

export const SAMPLING_DIRECT = 0;
export const SAMPLING_DOUBLED = 1;
export const SAMPLING_NEAREST = 2;
export const SAMPLING_BILINEAR = 3;
export const SAMPLING_WARPED = 4;
export const SAMPLING_ABSENT = 5;
/** Warped positions are given this many pixels apart, and run straight between. */
export const WARP_STEP = 32;

export const SAMPLE_UINT8 = 0;
export const SAMPLE_INT8 = 1;
export const SAMPLE_UINT16 = 2;
export const SAMPLE_INT16 = 3;
export const SAMPLE_UINT32 = 4;
export const SAMPLE_INT32 = 5;
export const SAMPLE_FLOAT32 = 6;
export const SAMPLE_FLOAT64 = 7;
/** Of each operand, what a median sorts at a time. */
export const MEDIAN_RUN_BYTES = 256;
