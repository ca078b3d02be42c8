import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inProcessUnderBothEngines } from '../support/in-process';
import { possible, sharedTree, tree } from '../support/tree';

const packets = (before) =>
  Buffer.concat(new Array(3).fill(Buffer.alloc(before + 188).fill(0x47, before, before + 1)));
const BY_KIND = {
  image: ['a.JPG', 'b.heic', 'c.avif', 'd.CR3', 'e.nef', 'f.arw', 'g.dng', 'h.svg'],
  video: ['a.MOV', 'b.mkv', ['c.MTS', packets(4)], ['d.ts', packets(0)], 'e.m2ts'],
  audio: ['a.mp3', 'b.flac', 'c.m4a', 'd.opus'],
  document: ['a.pdf', 'b.docx', 'c.md'],
  archive: ['a.tar.gz', 'b.zip', 'c.7z'],
  code: ['a.c', ['b.ts', 'G'.repeat(400)], ['d.mts', 'export {};'], 'e.ts', 'f.py'],
  font: ['a.ttf', 'b.woff2'],
  '': ['.jpg', 'jpg', 'a.unknown', 'a.sub', 'dir.png/', ...possible('link.png -> a.JPG')],
};
const namesOf = (...kinds) =>
  kinds
    .flatMap((kind) => BY_KIND[kind])
    .map((item) => [item].flat()[0].replace(/\/$| -> .*/, ''))
    .sort();
const shared = sharedTree(Object.values(BY_KIND).flat());

inProcessUnderBothEngines('--kind', ({ list, refusal, why }, command) => {
  test.each(Object.keys(BY_KIND).filter(Boolean))('%s', async (kind) => {
    expect(await list(shared.top, `-s -k ${kind}`)).toEqual(namesOf(kind));
  });

  test('takes lists and repeats, and can be negated', async () => {
    expect(await list(shared.top, '-k video,code -k font')).toEqual(
      namesOf('video', 'code', 'font'),
    );
    const others = Object.keys(BY_KIND).filter((kind) => kind !== 'video');
    expect(await list(shared.top, '--not -k video')).toEqual(namesOf(...others));
  });

  test('{kind} gives it', () => {
    const expected = Object.keys(BY_KIND).flatMap((kind) =>
      namesOf(kind).map((name) => `${name}:${kind}`),
    );
    expect(command.list(shared.top, '--format {}:{kind}').sort()).toEqual(expected.sort());
  });

  test('a file is read only where its extension leaves a doubt', () => {
    const top = tree('a.jpg', 'b.ts', 'c.mp4');
    for (const name of ['a.jpg', 'b.ts', 'c.mp4']) chmodSync(`${top}/${name}`, 0);
    expect(command.list(top, '-k image', { unprivileged: true })).toEqual(['a.jpg']);
    expect(command.run(top, '-k video', { unprivileged: true })).toMatchObject({
      status: 1,
      lines: ['c.mp4'],
      stderr: 'tsfind: b.ts: permission denied\n',
    });
  });

  test('--why names it, and an unknown one is refused', async () => {
    expect((await why(shared.top, '-k video --why b.ts')).stdout).toContain(
      'fails the filter kind(video)',
    );
    expect(await refusal('-k image,photo')).toContain(
      'image, video, audio, document, archive, code, font',
    );
  });
});
