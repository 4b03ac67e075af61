import { figure } from '../report.js';
import type { Comparison } from './throughput.js';

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [760, 220, 60, 64, 24];

/** An SVG bar chart of Tagwire's requests per second as a multiple of the cbor-x baseline's. */
export function drawChart(comparisons: readonly Comparison[], subtitle: string): string {
  const ratios = comparisons.map((each) => each.tagwire.requestsPerSecond / each['cbor-x'].requestsPerSecond);
  const scale = (WIDTH - LEFT - RIGHT) / Math.max(1, ...ratios);
  const bottom = TOP + ROW * ratios.length;
  const bars = ratios.map((ratio, index) => {
    const y = TOP + ROW * index;
    const width = Math.round(ratio * scale);
    return `<text x="${LEFT - 8}" y="${y + 13}" text-anchor="end">${comparisons[index]!.name}</text><rect x="${LEFT}" y="${y}" width="${width}" height="17" fill="#2f6fb3"/><text x="${LEFT + width + 6}" y="${y + 13}">${figure(ratio)}×</text>`;
  });
  const baseline = Math.round(LEFT + scale);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 28}" font-family="sans-serif" font-size="13" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    '<text x="16" y="26" font-size="16" font-weight="bold">Requests per second, as a multiple of Fastify with cbor-x</text>',
    `<text x="16" y="46" fill="#555">${subtitle.replace(/[<&]/g, ' ')}</text>`,
    ...bars,
    `<path d="M${baseline} ${TOP - 4}V${bottom}" stroke="#e08a00" stroke-width="2"/>`,
    `<text x="${baseline}" y="${bottom + 16}" text-anchor="middle">cbor-x</text>`,
    '</svg>\n',
  ].join('\n');
}
