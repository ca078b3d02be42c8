import { describe, expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { gitEnvironment, repository } from '../support/git';
import { tree } from '../support/tree';

underBothEngines("git's configuration", ({ run, shell }) => {
  describe('git and tsfind agree', () => {
    const MAIN = 'git init -qb main r; cd r';
    const COMMIT = 'git -c user.name=t -c user.email=t@t commit -q --allow-empty -m m';
    const conditional = (condition) =>
      `${MAIN}; git config --global 'includeIf.${condition}.path' extra`;

    test.each([
      [
        'the default global file',
        `${MAIN}; mkdir -p ~/.config/git; cp ~/rules ~/.config/git/ignore`,
      ],
      [
        'XDG_CONFIG_HOME',
        `${MAIN}; export XDG_CONFIG_HOME=~/x; mkdir -p ~/x/git; cp ~/extra ~/x/git/config`,
      ],
      ['GIT_CONFIG_GLOBAL', `${MAIN}; export GIT_CONFIG_GLOBAL=~/extra`],
      [
        'the system file',
        `${MAIN}; export GIT_CONFIG_NOSYSTEM=0 GIT_CONFIG_SYSTEM=~/extra GIT_CONFIG_GLOBAL=/dev/null`,
      ],
      [
        'GIT_CONFIG_COUNT',
        `${MAIN}; export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=Core.ExcludesFile GIT_CONFIG_VALUE_0=~/rules`,
      ],
      [
        'git -c',
        `${MAIN}; export GIT_CONFIG_PARAMETERS="'a.b'='it'\\\\''s' 'core.excludesFile'='~/rules'"`,
      ],
      [
        'quotes and comments',
        `${MAIN}; cp ~/rules ~/'a #b'; printf '[CORE] excludesfile = ~/a" #"\\\\\\r\\nb ; c' > ~/.gitconfig`,
      ],
      ['an include', `${MAIN}; git config include.path ../../home/extra`],
      ['includeIf gitdir', conditional('gitdir:r/')],
      ['includeIf gitdir/i', conditional('gitdir/i:/**/R/.GIT')],
      ['includeIf onbranch', conditional('onbranch:m*')],
      [
        'includeIf hasconfig',
        `${conditional('hasconfig:remote.*.url:x://h/**')}; git remote add o x://h/a/b`,
      ],
      ['a condition that fails', `${conditional('gitdir:other/')}; echo a > .git/info/exclude`],
      [
        'an empty setting',
        `${MAIN}; cp ~/extra ~/.gitconfig; git config core.excludesFile ''; echo a > .git/info/exclude`,
      ],
      [
        'a linked work tree',
        `${MAIN}; ${COMMIT}; cp ~/rules .git/info/exclude; git worktree add -q ../w; cd ../w`,
      ],
      [
        "a work tree's own settings",
        `${MAIN}; ${COMMIT}; git worktree add -q ../w; cd ../w; git config extensions.worktreeConfig true; git config --worktree core.excludesFile ~/rules`,
      ],
      [
        'a separate git directory',
        'git init -q --separate-git-dir g r; cp ~/rules g/info/exclude; cd r',
      ],
      [
        'a .git that is a link',
        `${MAIN}; mv .git ../g; ln -s ../g .git; cp ~/rules ../g/info/exclude`,
      ],
      [
        'GIT_DIR',
        'git init -q --bare g; cp ~/rules g/info/exclude; mkdir r; export GIT_DIR=$PWD/g GIT_WORK_TREE=$PWD/r; cd r',
      ],
      [
        'core.worktree',
        `${MAIN}; mkdir w; git config core.worktree ../w; cp ~/rules .git/info/exclude; cd w`,
      ],
    ])('with %s', (_, setUp) => {
      const top = tree(
        ['home/rules', '/sub/gen'],
        ['home/extra', '[core]\n\texcludesFile = ~/rules'],
      );
      const script = `set -e; ${setUp}; mkdir sub; touch sub/{a,b,gen}
        for place in . sub; do cd $place; git ls-files --others --exclude-standard; tsfind -rGf >&2; done`;
      const { status, stdout, stderr, lines } = shell(top, script, { env: gitEnvironment(top) });
      expect({ status, stderr }).toEqual({ status: 0, stderr: stdout });
      expect(lines).toHaveLength(4);
    });
  });

  test.each([
    ['[core\n', 'line 1 is malformed'],
    ['[include]\npath = config\npath = config\n', 'too many includes'],
  ])('the configuration %j is an error', (config, message) => {
    const top = repository(['.git/config', config], 'a');
    const { status, lines, stderr } = run(top, '-G', { env: gitEnvironment(top) });
    expect({ status, lines }).toEqual({ status: 1, lines: ['a'] });
    expect(stderr).toMatch(new RegExp(`^tsfind: .*config: ${message}.*\n$`));
  });
});
