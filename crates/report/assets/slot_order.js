// An order of the slots in which at most 32 rows break into few bars. Slots that agree on those rows
// form a group, and the groups follow a short tour, where a step costs the rows that start or stop.
export function likeSlotsTogether(slots, rowOf) {
  const MOST_TO_IMPROVE = 1200;
  const bit = link => rowOf.has(link) ? 1 << (31 - rowOf.get(link)) : 0;
  const groups = new Map();
  slots.forEach((slot, place) => {
    const pattern = slot.links.reduce((all, link) => all | bit(link), 0) >>> 0;
    if (!groups.has(pattern)) groups.set(pattern, []);
    groups.get(pattern).push(place);
  });
  const apart = (one, other) => {
    let differing = one ^ other;
    differing -= differing >>> 1 & 0x55555555;
    differing = (differing & 0x33333333) + (differing >>> 2 & 0x33333333);
    return Math.imul(differing + (differing >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
  };

  // Always to the nearest group. Ties go to the upper rows, so that links that take turns form a staircase.
  const tour = Uint32Array.from(groups.keys()).sort().reverse();
  for (let next = 1; next < tour.length; next++) {
    let [nearest, least] = [next, Infinity];
    for (let place = next; place < tour.length; place++) {
      const cost = tour[place] ? apart(tour[next - 1], tour[place]) : 33;
      if (cost < least) [nearest, least] = [place, cost];
    }
    const pattern = tour[nearest];
    tour.copyWithin(next + 1, next, nearest);
    tour[next] = pattern;
  }

  // Then any stretch is turned round if that saves a break. No row is on after the end.
  for (let improved = tour.length <= MOST_TO_IMPROVE; improved;) {
    improved = false;
    for (let first = 1; first < tour.length; first++) for (let last = first + 1; last < tour.length; last++) {
      const [before, after] = [tour[first - 1], last + 1 < tour.length ? tour[last + 1] : 0];
      if (apart(before, tour[last]) + apart(tour[first], after) >= apart(before, tour[first]) + apart(tour[last], after)) continue;
      tour.subarray(first, last + 1).reverse();
      improved = true;
    }
  }
  return [...tour].flatMap(pattern => groups.get(pattern).sort((a, b) => slots[b].links.length - slots[a].links.length));
}
