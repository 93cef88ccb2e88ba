/** SQL for a number from 0 up to 1 that depends on nothing but a row's position and the seed. */
export function drawSql(position: string, seed: string): string {
  // The seed is hashed twice, or it would cancel the row of the same number, which would always draw 0.
  return `((hash(xor(hash(${position}), hash(hash(${seed})))) >> 11) / 9007199254740992)`;
}
