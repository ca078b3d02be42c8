Register-ArgumentCompleter -Native -CommandName tsfind -ScriptBlock {
  param($word, $command, $cursor)
  $flags = @(
    @{ Name = '--in'; Hint = 'A root, the same as giving it without a flag'; Choices = @() }
    @{ Name = '--roots-from'; Hint = 'More roots, one on a line or ended by NULs'; Choices = @() }
    @{ Name = '-C'; Hint = 'Behave as if started in DIR'; Choices = @() }
    @{ Name = '--base-directory'; Hint = 'Behave as if started in DIR'; Choices = @() }
    @{ Name = '-r'; Hint = 'Descend into directories'; Choices = @() }
    @{ Name = '--recursive'; Hint = 'Descend into directories'; Choices = @() }
    @{ Name = '--flat'; Hint = 'List one level (the default)'; Choices = @() }
    @{ Name = '-d'; Hint = 'Descend N levels at most'; Choices = @() }
    @{ Name = '--max-depth'; Hint = 'Descend N levels at most'; Choices = @() }
    @{ Name = '--min-depth'; Hint = 'Descend, and list from level N on'; Choices = @() }
    @{ Name = '-L'; Hint = 'Treat a link as what it points to'; Choices = @() }
    @{ Name = '--follow-symlinks'; Hint = 'Treat a link as what it points to'; Choices = @() }
    @{ Name = '--unique'; Hint = 'Enter each directory once, whatever leads to it'; Choices = @() }
    @{ Name = '--one-file-system'; Hint = 'List mount points, but do not enter them'; Choices = @() }
    @{ Name = '-E'; Hint = 'Neither list nor enter what matches'; Choices = @() }
    @{ Name = '--exclude'; Hint = 'Neither list nor enter what matches'; Choices = @() }
    @{ Name = '--exclude-containing'; Hint = 'Neither list nor enter a directory that holds NAME'; Choices = @() }
    @{ Name = '--no-hidden'; Hint = 'Neither list nor enter names that begin with a dot'; Choices = @() }
    @{ Name = '--hidden'; Hint = 'Undo an earlier --no-hidden'; Choices = @() }
    @{ Name = '-G'; Hint = 'Skip .git, and what git''s rules and .ignore files match'; Choices = @() }
    @{ Name = '--gitignore'; Hint = 'Skip .git, and what git''s rules and .ignore files match'; Choices = @() }
    @{ Name = '--no-ignore'; Hint = 'Undo an earlier --gitignore'; Choices = @() }
    @{ Name = '--ignore-file'; Hint = 'More rules in gitignore syntax, anchored at each root'; Choices = @() }
    @{ Name = '--prune'; Hint = 'Do not enter a directory that matched'; Choices = @() }
    @{ Name = '--whole'; Hint = 'A directory that matches is one result, with the size of its files'; Choices = @() }
    @{ Name = '-j'; Hint = 'Directories to read at once, 1 to 256'; Choices = @() }
    @{ Name = '--workers'; Hint = 'Directories to read at once, 1 to 256'; Choices = @() }
    @{ Name = '-e'; Hint = 'Names with this extension, in any case: jpg, tar.gz, jpg,png'; Choices = @() }
    @{ Name = '--ext'; Hint = 'Names with this extension, in any case: jpg, tar.gz, jpg,png'; Choices = @() }
    @{ Name = '-k'; Hint = 'Files of this kind, by their extension'; Choices = @('image', 'video', 'audio', 'document', 'archive', 'code', 'font') }
    @{ Name = '--kind'; Hint = 'Files of this kind, by their extension'; Choices = @('image', 'video', 'audio', 'document', 'archive', 'code', 'font') }
    @{ Name = '--mime'; Hint = 'Files by the type of their contents: image/jpeg, ''video/*'', image'; Choices = @() }
    @{ Name = '-m'; Hint = 'Names that contain the text'; Choices = @() }
    @{ Name = '--match'; Hint = 'Names that contain the text'; Choices = @() }
    @{ Name = '-n'; Hint = 'Names that match the glob as a whole'; Choices = @() }
    @{ Name = '--name'; Hint = 'Names that match the glob as a whole'; Choices = @() }
    @{ Name = '-p'; Hint = 'Paths below the root that match the glob'; Choices = @() }
    @{ Name = '--path'; Hint = 'Paths below the root that match the glob'; Choices = @() }
    @{ Name = '--regex'; Hint = 'Names in which the regular expression matches'; Choices = @() }
    @{ Name = '--path-regex'; Hint = 'The same for the path below the root'; Choices = @() }
    @{ Name = '-f'; Hint = 'Regular files'; Choices = @() }
    @{ Name = '--files-only'; Hint = 'Regular files'; Choices = @() }
    @{ Name = '--dirs-only'; Hint = 'Directories'; Choices = @() }
    @{ Name = '-t'; Hint = 'Entries of this type, by name or first letter'; Choices = @('file', 'dir', 'link', 'block', 'char', 'pipe', 'socket') }
    @{ Name = '--type'; Hint = 'Entries of this type, by name or first letter'; Choices = @('file', 'dir', 'link', 'block', 'char', 'pipe', 'socket') }
    @{ Name = '--executable'; Hint = 'Files with an execute bit'; Choices = @() }
    @{ Name = '--empty'; Hint = 'Empty files and directories'; Choices = @() }
    @{ Name = '--broken'; Hint = 'Links that resolve to nothing'; Choices = @() }
    @{ Name = '--link-target'; Hint = 'Links whose stored target matches the glob, in which * crosses a /'; Choices = @() }
    @{ Name = '-S'; Hint = 'Files and wholes by size: +10M at least, -1k at most, 1M..5M, 512'; Choices = @() }
    @{ Name = '--size'; Hint = 'Files and wholes by size: +10M at least, -1k at most, 1M..5M, 512'; Choices = @() }
    @{ Name = '--newer'; Hint = 'At or after: 15min, 3d, yesterday, 2024-03-01'; Choices = @() }
    @{ Name = '--older'; Hint = 'Before that time'; Choices = @() }
    @{ Name = '--newer-file'; Hint = 'Later than FILE''s modification time'; Choices = @() }
    @{ Name = '--time'; Hint = 'The time that filters, sorting and output use'; Choices = @('modified', 'changed', 'accessed', 'born') }
    @{ Name = '--owner'; Hint = 'By owner or group, as names or numbers'; Choices = @() }
    @{ Name = '--unowned'; Hint = 'Entries whose user or group has no name'; Choices = @() }
    @{ Name = '--readable'; Hint = 'What the system would let you read'; Choices = @() }
    @{ Name = '--writable'; Hint = 'What the system would let you write'; Choices = @() }
    @{ Name = '--perm'; Hint = 'By mode: 644 exactly, -u+x all of these bits, /222 any'; Choices = @() }
    @{ Name = '--links'; Hint = 'By hard links: 2 exactly, +2 more, -2 fewer'; Choices = @() }
    @{ Name = '--same-file'; Hint = 'FILE and its hard links'; Choices = @() }
    @{ Name = '--inode'; Hint = 'By inode number'; Choices = @() }
    @{ Name = '--test'; Hint = 'Entries for which CMD exits 0'; Choices = @() }
    @{ Name = '--not'; Hint = 'Negate the filter or group right after it'; Choices = @() }
    @{ Name = '--and'; Hint = 'Both sides must hold, even where they repeat a flag'; Choices = @() }
    @{ Name = '--or'; Hint = 'Either side must hold'; Choices = @() }
    @{ Name = '-i'; Hint = 'Ignore case in all patterns'; Choices = @() }
    @{ Name = '--ignore-case'; Hint = 'Ignore case in all patterns'; Choices = @() }
    @{ Name = '-s'; Hint = 'Mind case in all patterns'; Choices = @() }
    @{ Name = '--case-sensitive'; Hint = 'Mind case in all patterns'; Choices = @() }
    @{ Name = '--sort'; Hint = 'What to sort by'; Choices = @('path', 'natural', 'name', 'size', 'time', 'depth') }
    @{ Name = '--reverse'; Hint = 'The exact reverse of the order'; Choices = @() }
    @{ Name = '--children-first'; Hint = 'List a directory after its contents'; Choices = @() }
    @{ Name = '-U'; Hint = 'List entries as they are found'; Choices = @() }
    @{ Name = '--unsorted'; Hint = 'List entries as they are found'; Choices = @() }
    @{ Name = '--limit'; Hint = 'Only the first N of the order'; Choices = @() }
    @{ Name = '-0'; Hint = 'End each record with a NUL, for xargs -0'; Choices = @() }
    @{ Name = '--print0'; Hint = 'End each record with a NUL, for xargs -0'; Choices = @() }
    @{ Name = '--escape'; Hint = 'Put a backslash before white space, quotes and backslashes, for plain xargs'; Choices = @() }
    @{ Name = '-a'; Hint = 'Print absolute paths, without resolving links'; Choices = @() }
    @{ Name = '--absolute'; Hint = 'Print absolute paths, without resolving links'; Choices = @() }
    @{ Name = '--path-separator'; Hint = 'Print SEP between the segments of a path'; Choices = @() }
    @{ Name = '-l'; Hint = 'Mode, owner, size, time and path, in columns'; Choices = @() }
    @{ Name = '--long'; Hint = 'Mode, owner, size, time and path, in columns'; Choices = @() }
    @{ Name = '--tree'; Hint = 'Draw the matches as a tree'; Choices = @() }
    @{ Name = '--json'; Hint = 'One object a line, with metadata'; Choices = @() }
    @{ Name = '--format'; Hint = 'Fill in {} {/} {//} {.} {/.} {ext} {size} {time} {type} {depth} {mode} {owner} {group} {inode} {links} {target} {root} {relative} {kind} {mime} {original} for each match'; Choices = @() }
    @{ Name = '-c'; Hint = 'Print only the number of matches'; Choices = @() }
    @{ Name = '--count'; Hint = 'Print only the number of matches'; Choices = @() }
    @{ Name = '-q'; Hint = 'Print nothing'; Choices = @() }
    @{ Name = '--quiet'; Hint = 'Print nothing'; Choices = @() }
    @{ Name = '--why'; Hint = 'Say whether PATH is listed, and what decides'; Choices = @() }
    @{ Name = '--color'; Hint = 'Colour names, following LS_COLORS, NO_COLOR and FORCE_COLOR'; Choices = @('auto', 'always', 'never') }
    @{ Name = '--hyperlink'; Hint = 'Make paths links for the terminal'; Choices = @('auto', 'always', 'never') }
    @{ Name = '--no-progress'; Hint = 'Show no spinner during a long scan'; Choices = @() }
    @{ Name = '--stats'; Hint = 'At the end, report on stderr what was read and how long it took'; Choices = @() }
    @{ Name = '--debug'; Hint = 'At the start, show the stages of the search on stderr'; Choices = @() }
    @{ Name = '--no-messages'; Hint = 'Keep read errors and warnings off stderr'; Choices = @() }
    @{ Name = '--strict'; Hint = 'Stop at the first read error'; Choices = @() }
    @{ Name = '--duplicates'; Hint = 'Print the files with equal contents, in groups'; Choices = @() }
    @{ Name = '--extra-copies'; Hint = 'List only the files that equal an earlier one in the order'; Choices = @() }
    @{ Name = '--keep'; Hint = 'Never list, remove or move what is in DIR'; Choices = @() }
    @{ Name = '--summary'; Hint = 'Print the size and count of the files by a key'; Choices = @('ext', 'kind', 'owner', 'dir', 'all') }
    @{ Name = '--disk-usage'; Hint = 'Sizes are the space in use, as du counts it, in place of lengths'; Choices = @() }
    @{ Name = '-x'; Hint = 'Run CMD for each match, several at a time'; Choices = @() }
    @{ Name = '--exec'; Hint = 'Run CMD for each match, several at a time'; Choices = @() }
    @{ Name = '-X'; Hint = 'Run CMD with as many matches as fit'; Choices = @() }
    @{ Name = '--exec-batch'; Hint = 'Run CMD with as many matches as fit'; Choices = @() }
    @{ Name = '--batch-size'; Hint = 'Give --exec-batch N matches at most'; Choices = @() }
    @{ Name = '--exec-dir'; Hint = 'Run commands in each match''s directory, where {} is ./NAME'; Choices = @() }
    @{ Name = '--delete'; Hint = 'Remove the matches, contents before their directory'; Choices = @() }
    @{ Name = '--move-to'; Hint = 'As --delete, but move each match to its printed path below DIR'; Choices = @() }
    @{ Name = '--confirm'; Hint = 'Ask on the terminal before each command, removal or move'; Choices = @() }
    @{ Name = '--dry-run'; Hint = 'Print the commands, or the paths to remove or move, and do nothing'; Choices = @() }
    @{ Name = '--shard'; Hint = 'Search only part I of N'; Choices = @() }
    @{ Name = '--shard-depth'; Hint = 'The level whose directories are divided among the shards'; Choices = @() }
    @{ Name = '--merge'; Hint = 'Join shards'' outputs, whose files stand in place of roots, into that of the whole search'; Choices = @() }
    @{ Name = '--engine'; Hint = 'How to read directories'; Choices = @('native', 'portable') }
    @{ Name = '--completions'; Hint = 'Print a shell''s completion script'; Choices = @('bash', 'zsh', 'fish', 'powershell') }
    @{ Name = '--version'; Hint = 'Print the version and the engine'; Choices = @() }
    @{ Name = '-h'; Hint = 'Print the commonest flags'; Choices = @() }
    @{ Name = '--help'; Hint = 'Print all flags, with examples'; Choices = @() }
  )
  $before = $command.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | Select-Object -Last 1
  $flag = $flags | Where-Object { $_.Name -ceq $before.Extent.Text }
  # Where this gives nothing, PowerShell offers paths.
  if ($flag.Choices) {
    $flag.Choices | Where-Object { $_.StartsWith($word) }
  } elseif ($word.StartsWith('-')) {
    $flags | Where-Object { $_.Name.StartsWith($word) } | ForEach-Object {
      [System.Management.Automation.CompletionResult]::new($_.Name, $_.Name, 'ParameterName', $_.Hint)
    }
  }
}
