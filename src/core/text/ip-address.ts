const IPV4_MAPPED_PREFIX = Buffer.from('00000000000000000000ffff', 'hex');
const IPV6_GROUPS = 8;

/** Four bytes in dotted decimal, or sixteen as RFC 5952 prints them. */
export function ipAddressText(address: Buffer): string {
  if (address.length === 4) return address.join('.');
  if (address.subarray(0, -4).equals(IPV4_MAPPED_PREFIX)) return `::ffff:${address.subarray(-4).join('.')}`;
  const groups = Array.from({ length: IPV6_GROUPS }, (_, index) =>
    address.readUInt16BE(2 * index).toString(16),
  );
  let [longest, longestEnd, run] = [0, 0, 0];
  for (const [index, group] of groups.entries()) {
    run = group === '0' ? run + 1 : 0;
    if (run > longest) [longest, longestEnd] = [run, index + 1];
  }
  if (longest < 2) return groups.join(':');
  return `${groups.slice(0, longestEnd - longest).join(':')}::${groups.slice(longestEnd).join(':')}`;
}
