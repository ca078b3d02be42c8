import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { filesIn, tree } from '../support/tree';

const photos = (...paths) => tree(...paths.map((path) => [path, 'photo']));

underBothEngines('folders that a program manages', ({ run, list, shell }) => {
  test.each([
    '.Trash-1000/files/a.jpg',
    '.local/share/Trash/files/a.jpg',
    '$RECYCLE.BIN/a.jpg',
    '$Recycle.Bin/S-1-5/a.jpg',
    '#recycle/a.jpg',
    '@eaDir/a.jpg',
    '.stversions/a.jpg',
    '.snapshots/1/a.jpg',
    '.trashed-1700000000-a.jpg',
    'My Photos.photoslibrary/originals/a.jpg',
    'Zoom.app/Contents/a.jpg',
  ])('%s neither stays nor is extra', (managed) => {
    const top = photos(managed, 'Pictures/a.jpg', 'Pictures/b.jpg');
    expect(run(top, '-r --extra-copies --delete')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^tsfind: passed over .*, which a program manages\n$/),
    });
    expect(filesIn(top)).toEqual([managed, 'Pictures/a.jpg'].sort());
    expect(list(top, '-r --duplicates')).toHaveLength(2);
  });

  test('two clones stay repositories', () => {
    const script = `git init -q a; cd a; echo text > f; git add f; git -c user.name=n -c user.email=e commit -qm m
      cd ..; git clone -q --no-hardlinks a b; find ?/.git | sort > ../$$.before
      tsfind -r --extra-copies --delete; find ?/.git | sort | diff - ../$$.before && git -C b status --short`;
    expect(shell(`${tree('top/')}/top`, script)).toMatchObject({
      status: 0,
      lines: [' D f'],
      stderr: 'tsfind: passed over a/.git and 1 more that programs manage\n',
    });
  });

  test.each(['Pictures .Trash-1000', 'Pictures .Trash-1000/files', './ .Trash-1000'])(
    'one takes part where a root is that folder or lies in it: %s',
    (roots) => {
      const top = photos('.Trash-1000/files/a.jpg', 'Pictures/a.jpg');
      expect(list(top, `${roots} -r --extra-copies`)).toEqual(['.Trash-1000/files/a.jpg']);
    },
  );

  test("a user's own folder named Trash takes part", () => {
    expect(list(photos('A/a', 'Trash/a'), '-r --extra-copies')).toEqual(['Trash/a']);
  });

  test('a link does not lead the search into one', () => {
    const top = tree(['.Trash/files/a', 'x'], ['p/b', 'x'], ['p/c', 'x'], 'p/a -> ../.Trash/files');
    expect(run(top, 'p -rL --extra-copies').lines).toEqual(['p/c']);
  });

  test('--why names the folder', () => {
    expect(run(photos('a', '.git/b'), '-r --extra-copies --why .git/b').lines).toEqual([
      '.git/b: not listed: .git holds version control, and so takes no part in --extra-copies',
    ]);
  });
});
