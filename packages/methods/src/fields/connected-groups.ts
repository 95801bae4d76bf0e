/** The pixels marked 1 that hang together by their sides, in the reading order of each group's first pixel. */
export function* connectedGroups(isMember: Uint8Array, width: number): Generator<number[]> {
  const left = isMember.slice();
  for (let first = left.indexOf(1); first >= 0; first = left.indexOf(1, first)) {
    const group = [first];
    left[first] = 0;
    for (const pixel of group) {
      const column = pixel % width;
      for (const next of [
        pixel - width,
        pixel + width,
        column > 0 ? pixel - 1 : -1,
        column < width - 1 ? pixel + 1 : -1,
      ]) {
        if (left[next] !== 1) continue;
        left[next] = 0;
        group.push(next);
      }
    }
    yield group;
  }
}
