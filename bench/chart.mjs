const [WIDTH, LABELS, ROW, MARGIN] = [720, 300, 26, 16];

/** Horizontal bars of median times, as SVG. */
export function chart(title, rows) {
  const sorted = rows.toSorted((a, b) => a.time - b.time);
  const scale = (WIDTH - LABELS - 80) / sorted.at(-1).time;
  const bars = sorted.map(({ line, time }, index) => {
    const y = MARGIN + ROW * (index + 1);
    const length = Math.round(time * scale);
    return `<text x="${LABELS - 8}" y="${y + 14}" text-anchor="end">${line}</text>
<rect x="${LABELS}" y="${y}" width="${length}" height="${ROW - 7}" fill="${line.startsWith('tsfind') ? '#1f6feb' : '#aab2bb'}"/>
<text x="${LABELS + length + 6}" y="${y + 14}">${time.toFixed(0)} ms</text>`;
  });
  const height = 2 * MARGIN + ROW * (rows.length + 1);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="monospace" font-size="12">
<title>${title}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="${MARGIN}" y="${MARGIN + 10}" font-weight="bold">${title}</text>
${bars.join('\n')}
</svg>
`;
}
