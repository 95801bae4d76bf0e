// The data of an instruction with any number of operands: their count, the addresses of its table of
// floats and of its working memory, and then each operand's slot.

// @inline
export function operandsIn(list: usize): usize {
  return load<usize>(list);
}

// @inline
export function listTable(list: usize): usize {
  return load<usize>(list, 4);
}

// @inline
export function listMemory(list: usize): usize {
  return load<usize>(list, 8);
}

/** Where an operand's values are now. */
// @inline
export function operandRow(list: usize, index: usize): usize {
  return load<usize>(load<usize>(list + index * 4, 12));
}
