/** A repeatable stream of numbers in [0, 1): a counter put through MurmurHash3's final mix. */
export function createRandom(seed) {
  let state = mix(seed + 1);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return mix(state) / 2 ** 32;
  };
}

/** The nth point in [0, 1) of a sequence that covers the range evenly, however early it is cut off. */
export function spread(n) {
  return ((n + 1) * 0.6180339887498949) % 1;
}

/** The item that lies at `fraction` of a list. */
export function itemAt(list, fraction) {
  return list[Math.floor(fraction * list.length)];
}

function mix(input) {
  let bits = Math.imul(input ^ (input >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}
