Register-ArgumentCompleter -Native -CommandName tsfind -ScriptBlock {
  param($word, $command, $cursor)
  $flags = @(
    @{ Name = '--in'; Hint = 'Search PATH'; Choices = @() }
    @{ Name = '--roots-from'; Hint = 'Read more roots from FILE, separated by newlines or NULs'; Choices = @() }
    @{ Name = '-C'; Hint = 'Behave as if started in DIR'; Choices = @() }
    @{ Name = '--base-directory'; Hint = 'Behave as if started in DIR'; Choices = @() }
    @{ Name = '-r'; Hint = 'Descend into directories'; Choices = @() }
    @{ Name = '--recursive'; Hint = 'Descend into directories'; Choices = @() }
    @{ Name = '--flat'; Hint = 'List one level (the default)'; Choices = @() }
    @{ Name = '-d'; Hint = 'Descend N levels at most'; Choices = @() }
    @{ Name = '--max-depth'; Hint = 'Descend N levels at most'; Choices = @() }
    @{ Name = '--min-depth'; Hint = 'Descend, and list from level N on'; Choices = @() }
    @{ Name = '-L'; Hint = 'Follow symbolic links'; Choices = @() }
    @{ Name = '--follow-symlinks'; Hint = 'Follow symbolic links'; Choices = @() }
    @{ Name = '--unique'; Hint = 'Enter each directory only once, even if several paths lead to it'; Choices = @() }
    @{ Name = '--one-file-system'; Hint = 'List mount points, but do not enter them'; Choices = @() }
    @{ Name = '-E'; Hint = 'Neither list nor enter what matches'; Choices = @() }
    @{ Name = '--exclude'; Hint = 'Neither list nor enter what matches'; Choices = @() }
    @{ Name = '--exclude-containing'; Hint = 'Neither list nor enter a directory that holds NAME'; Choices = @() }
    @{ Name = '--no-hidden'; Hint = 'Neither list nor enter names that begin with a dot'; Choices = @() }
    @{ Name = '--hidden'; Hint = 'Undo an earlier --no-hidden'; Choices = @() }
    @{ Name = '-G'; Hint = 'Skip .git, and what git''s rules and .ignore files match'; Choices = @() }
    @{ Name = '--gitignore'; Hint = 'Skip .git, and what git''s rules and .ignore files match'; Choices = @() }
    @{ Name = '--no-ignore'; Hint = 'Undo an earlier --gitignore'; Choices = @() }
    @{ Name = '--ignore-file'; Hint = 'Read ignore rules from FILE, in gitignore syntax, anchored at each root'; Choices = @() }
    @{ Name = '--prune'; Hint = 'Do not enter a directory that matched'; Choices = @() }
    @{ Name = '--whole'; Hint = 'Treat a matching directory as one result, with the total size of its files'; Choices = @() }
    @{ Name = '-j'; Hint = 'How many directories to read at once, 1 to 256'; Choices = @() }
    @{ Name = '--workers'; Hint = 'How many directories to read at once, 1 to 256'; Choices = @() }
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
    @{ Name = '--path-regex'; Hint = 'Paths below the root in which the regular expression matches'; Choices = @() }
    @{ Name = '-f'; Hint = 'Regular files'; Choices = @() }
    @{ Name = '--files-only'; Hint = 'Regular files'; Choices = @() }
    @{ Name = '--dirs-only'; Hint = 'Directories'; Choices = @() }
    @{ Name = '-t'; Hint = 'Entries of this type, by name or first letter'; Choices = @('file', 'dir', 'link', 'block', 'char', 'pipe', 'socket') }
    @{ Name = '--type'; Hint = 'Entries of this type, by name or first letter'; Choices = @('file', 'dir', 'link', 'block', 'char', 'pipe', 'socket') }
    @{ Name = '--executable'; Hint = 'Files with an execute bit'; Choices = @() }
    @{ Name = '--empty'; Hint = 'Empty files and directories'; Choices = @() }
    @{ Name = '--broken'; Hint = 'Links whose target does not exist'; Choices = @() }
    @{ Name = '--link-target'; Hint = 'Links whose stored target matches the glob, in which * crosses a /'; Choices = @() }
    @{ Name = '-S'; Hint = 'Files by size: +10M at least, -1k at most, 1M..5M, 512 exactly'; Choices = @() }
    @{ Name = '--size'; Hint = 'Files by size: +10M at least, -1k at most, 1M..5M, 512 exactly'; Choices = @() }
    @{ Name = '--newer'; Hint = 'Entries modified at or after WHEN: 15min, 3d, yesterday, 2024-03-01'; Choices = @() }
    @{ Name = '--older'; Hint = 'Entries modified before WHEN'; Choices = @() }
    @{ Name = '--newer-file'; Hint = 'Entries modified later than FILE'; Choices = @() }
    @{ Name = '--time'; Hint = 'The timestamp that filters, sorting and output use'; Choices = @('modified', 'changed', 'accessed', 'born') }
    @{ Name = '--owner'; Hint = 'Entries with this owner or group, each a name or a number'; Choices = @() }
    @{ Name = '--unowned'; Hint = 'Entries whose user or group has no name'; Choices = @() }
    @{ Name = '--readable'; Hint = 'Entries that you have permission to read'; Choices = @() }
    @{ Name = '--writable'; Hint = 'Entries that you have permission to write to'; Choices = @() }
    @{ Name = '--perm'; Hint = 'Entries by permissions: 644 exactly, -u+x all of these bits, /222 any'; Choices = @() }
    @{ Name = '--links'; Hint = 'Entries by their number of hard links: 2 exactly, +2 more, -2 fewer'; Choices = @() }
    @{ Name = '--same-file'; Hint = 'FILE and its hard links'; Choices = @() }
    @{ Name = '--inode'; Hint = 'Entries with this inode number'; Choices = @() }
    @{ Name = '--test'; Hint = 'Entries for which CMD exits 0'; Choices = @() }
    @{ Name = '--not'; Hint = 'Negate the next filter or group'; Choices = @() }
    @{ Name = '--and'; Hint = 'The filters on both sides must match, even if they use the same flag'; Choices = @() }
    @{ Name = '--or'; Hint = 'The filter on either side must match'; Choices = @() }
    @{ Name = '-i'; Hint = 'Ignore case in all patterns'; Choices = @() }
    @{ Name = '--ignore-case'; Hint = 'Ignore case in all patterns'; Choices = @() }
    @{ Name = '-s'; Hint = 'Match case in all patterns'; Choices = @() }
    @{ Name = '--case-sensitive'; Hint = 'Match case in all patterns'; Choices = @() }
    @{ Name = '--sort'; Hint = 'What to sort by'; Choices = @('path', 'natural', 'name', 'size', 'time', 'depth') }
    @{ Name = '--reverse'; Hint = 'Reverse the order of the results'; Choices = @() }
    @{ Name = '--children-first'; Hint = 'List a directory after its contents'; Choices = @() }
    @{ Name = '-U'; Hint = 'List entries as they are found'; Choices = @() }
    @{ Name = '--unsorted'; Hint = 'List entries as they are found'; Choices = @() }
    @{ Name = '--limit'; Hint = 'List only the first N results'; Choices = @() }
    @{ Name = '-0'; Hint = 'End each record with a NUL, for xargs -0'; Choices = @() }
    @{ Name = '--print0'; Hint = 'End each record with a NUL, for xargs -0'; Choices = @() }
    @{ Name = '--escape'; Hint = 'Put a backslash before white space, quotes and backslashes, for plain xargs'; Choices = @() }
    @{ Name = '-a'; Hint = 'Print absolute paths, without resolving links'; Choices = @() }
    @{ Name = '--absolute'; Hint = 'Print absolute paths, without resolving links'; Choices = @() }
    @{ Name = '--path-separator'; Hint = 'Print SEP between the segments of a path'; Choices = @() }
    @{ Name = '-l'; Hint = 'Mode, owner, size, time and path, in columns'; Choices = @() }
    @{ Name = '--long'; Hint = 'Mode, owner, size, time and path, in columns'; Choices = @() }
    @{ Name = '--tree'; Hint = 'Draw the matches as a tree'; Choices = @() }
    @{ Name = '--json'; Hint = 'Print one JSON object per line, with metadata'; Choices = @() }
    @{ Name = '--format'; Hint = 'Fill in {} {/} {//} {.} {/.} {ext} {size} {time} {type} {depth} {mode} {owner} {group} {inode} {links} {target} {root} {relative} {kind} {mime} {original} for each match'; Choices = @() }
    @{ Name = '-c'; Hint = 'Print only the number of matches'; Choices = @() }
    @{ Name = '--count'; Hint = 'Print only the number of matches'; Choices = @() }
    @{ Name = '-q'; Hint = 'Print nothing'; Choices = @() }
    @{ Name = '--quiet'; Hint = 'Print nothing'; Choices = @() }
    @{ Name = '--why'; Hint = 'Say whether PATH is listed and, if not, why'; Choices = @() }
    @{ Name = '--color'; Hint = 'Colour names, following LS_COLORS, NO_COLOR and FORCE_COLOR'; Choices = @('auto', 'always', 'never') }
    @{ Name = '--hyperlink'; Hint = 'Print paths as terminal hyperlinks'; Choices = @('auto', 'always', 'never') }
    @{ Name = '--no-progress'; Hint = 'Show no spinner during a long scan'; Choices = @() }
    @{ Name = '--stats'; Hint = 'At the end, report on stderr what was read and how long the search took'; Choices = @() }
    @{ Name = '--debug'; Hint = 'At the start, show the stages of the search on stderr'; Choices = @() }
    @{ Name = '--no-messages'; Hint = 'Do not print read errors and warnings'; Choices = @() }
    @{ Name = '--strict'; Hint = 'Stop at the first read error'; Choices = @() }
    @{ Name = '--duplicates'; Hint = 'Print the files with equal contents, in groups'; Choices = @() }
    @{ Name = '--extra-copies'; Hint = 'List only the files whose contents equal those of an earlier result'; Choices = @() }
    @{ Name = '--keep'; Hint = 'Never list, remove or move what is in DIR'; Choices = @() }
    @{ Name = '--summary'; Hint = 'Print the total size and number of files, grouped by KEY'; Choices = @('ext', 'kind', 'owner', 'dir', 'all') }
    @{ Name = '--disk-usage'; Hint = 'Measure sizes as space used on disk, as du does, instead of file length'; Choices = @() }
    @{ Name = '-x'; Hint = 'Run CMD for each match, several at a time'; Choices = @() }
    @{ Name = '--exec'; Hint = 'Run CMD for each match, several at a time'; Choices = @() }
    @{ Name = '-X'; Hint = 'Run CMD with as many matches as fit on a command line'; Choices = @() }
    @{ Name = '--exec-batch'; Hint = 'Run CMD with as many matches as fit on a command line'; Choices = @() }
    @{ Name = '--batch-size'; Hint = 'Pass at most N matches to each --exec-batch command'; Choices = @() }
    @{ Name = '--exec-dir'; Hint = 'Run commands in each match''s directory, where {} is ./NAME'; Choices = @() }
    @{ Name = '--delete'; Hint = 'Remove the matches, contents before their directory'; Choices = @() }
    @{ Name = '--move-to'; Hint = 'Like --delete, but move each match to its printed path below DIR'; Choices = @() }
    @{ Name = '--confirm'; Hint = 'Ask on the terminal before each command, removal or move'; Choices = @() }
    @{ Name = '--dry-run'; Hint = 'Print the commands, or the paths to remove or move, and do nothing'; Choices = @() }
    @{ Name = '--shard'; Hint = 'Search only part I of N'; Choices = @() }
    @{ Name = '--shard-depth'; Hint = 'The level whose directories are divided among the shards'; Choices = @() }
    @{ Name = '--merge'; Hint = 'Join shards'' outputs, whose files stand in place of roots, into that of the whole search'; Choices = @() }
    @{ Name = '--engine'; Hint = 'How to read directories'; Choices = @('native', 'portable') }
    @{ Name = '--completions'; Hint = 'Print a shell''s completion script'; Choices = @('bash', 'zsh', 'fish', 'powershell') }
    @{ Name = '--version'; Hint = 'Print the version and the engine'; Choices = @() }
    @{ Name = '-h'; Hint = 'Print the most common flags'; Choices = @() }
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
