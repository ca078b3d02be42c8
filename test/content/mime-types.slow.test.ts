// Types by content, on files that real programs have made, with file(1) as the judge.
import { expect, test } from 'vitest';
import { commandFor, underBothEngines } from '../support/command';
import { sharedTree, tree } from '../support/tree';

const PICTURES = 'jpg png gif webp tiff bmp ico avif jp2';
const VIDEOS = 'mp4 mov mkv webm avi flv mpg ts ogv m4v wmv';
const SOUNDS = 'mp3 wav flac ogg opus m4a aiff';
const OFFICE = 'application/vnd.openxmlformats-officedocument';
const MAKE = `
  encode() { ffmpeg -v error -f lavfi -i "$1" $2 $(for ending in $3; do echo $4 a.$ending; done); }
  encode testsrc=size=64x64 '' '${PICTURES}' '-frames:v 1'
  encode testsrc=size=64x64:duration=0.5 '' '${VIDEOS}'
  encode sine=duration=0.5 '' '${SOUNDS}'
  ffmpeg -v error -i a.mp3 -metadata comment="$(seq 20000)" large-tag.mp3
  # file knows a transport stream only by its program table, which is ffmpeg's second packet.
  tail -c +189 a.ts > cut; mv cut a.ts
  heif-enc -o a.heic a.png
  echo '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg"/>' > a.svg
  echo '<?xml version="1.0"?><!-- by <me> --><!DOCTYPE svg [ <!ENTITY a "b"> ]><svg a="b"/>' > b.svg

  printf '%%PDF-1.4\\n1 0 obj\\n<< /Type /Catalog >>\\nendobj\\n%%%%EOF\\n' > a.pdf
  echo text | groff -Tps > a.ps
  printf '{\\\\rtf1\\\\ansi text}' > a.rtf
  packed() { mkdir parts; (cd parts; printf $2 > mimetype; seq 9 > content.xml; zip -qX0 ../$1 mimetype content.xml); rm -r parts; }
  packed a.epub application/epub+zip
  packed a.odt application/vnd.oasis.opendocument.text
  packed a.ods application/vnd.oasis.opendocument.spreadsheet
  office() {
    mkdir -p parts/_rels parts/$2; cd parts; seq 9 | tee _rels/.rels > $2/main.xml
    echo "<Types><Override PartName=\\"/$2/main.xml\\" ContentType=\\"${OFFICE}.$3.main+xml\\"/></Types>" > '[Content_Types].xml'
    zip -qX ../$1 -nw '[Content_Types].xml' _rels/.rels $2/main.xml; cd ..; rm -r parts
  }
  office a.docx word wordprocessingml.document
  office a.xlsx xl spreadsheetml.sheet
  office a.pptx ppt presentationml.presentation

  seq 5000 > a.txt
  zip -q a.zip a.txt; tar -cf a.tar a.txt; 7zz a -bso0 a.7z a.txt
  gzip -k a.tar; bzip2 -k a.txt; xz -k a.txt; zstd -q a.txt
  echo 'BMW and MZ make motorcycles' > weak-signature; echo 'Grüße' | iconv -t UTF-16 > utf-16
  : > empty; head -c 100 /dev/zero > zeros`;

const shared = sharedTree([]);
let isMade = false;

/** The first test to ask makes the files, so that it is the one to be skipped if a program is missing. */
function samples() {
  if (!isMade)
    expect(
      commandFor('').shell(shared.top, `set -e; ${MAKE}`, { env: { LD_PRELOAD: undefined } }),
    ).toMatchObject({ status: 0 });
  isMade = true;
  return shared.top;
}

underBothEngines('types by content', ({ list, run, shell }) => {
  test('agree with file', () => {
    const { lines } = shell(samples(), "LC_ALL=C; file --mime-type -N -F '' *");
    expect(lines.length).toBeGreaterThan(45);
    expect(list(samples(), ['--format', '{} {mime}'])).toEqual(lines);
  });

  test.each([
    ['image/jpeg', 'a.jpg'],
    ['IMAGE/{gif,png}', 'a.gif a.png'],
    ['image/gif,image/png', 'a.gif a.png'],
    ['audio/wav', 'a.wav'],
    ['audio/x-wav', 'a.wav'],
    ['*zip', 'a.epub a.tar.gz a.zip'],
    ['inode', 'empty'],
    ['image', `${`${PICTURES} heic svg`.replace(/\w+/g, 'a.$&')} b.svg`],
    ['video/*', VIDEOS.replace(/\w+/g, 'a.$&')],
  ])('--mime %s', (glob, names) => {
    expect(list(samples(), `--mime ${glob}`)).toEqual(names.split(' ').sort());
  });

  test.each([1, 3, 12, 40, 300])('files cut to %d bytes do not stop the search', (size) => {
    const top = tree();
    shell(top, `cp '${samples()}'/* .; truncate -s '<${size}' *`);
    const types = list(top, '--format {mime}');
    expect(types).toHaveLength(list(top, '').length);
    for (const type of types) expect(type).toMatch(/^\w+\/\S+$/);
  });

  test('only regular files are opened, after the cheaper filters, and an unreadable one is an error', () => {
    const top = tree(['a', 'text'], ['b.skip', 'text'], ['c', 'text'], 'dir/', 'link -> c');
    shell(top, 'mkfifo pipe; chmod 0 a b.skip');
    expect(
      run(top, '--not --mime image --not -e skip --format {}:{mime}', { unprivileged: true }),
    ).toMatchObject({
      status: 1,
      lines: ['c:text/plain', 'dir:', 'link:', 'pipe:'],
      stderr: 'tsfind: a: permission denied\n',
    });
    expect(list(top, '-L --mime text -n link')).toEqual(['link']);
    expect(run(top, '--mime image --why c').stdout).toContain('fails the filter mime(image)');
  });
});
