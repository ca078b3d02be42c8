_tsfind() {
  local word=$2 flag=$3 offer=(-d)
  # bash cuts --flag=value at the sign.
  [[ $flag == = ]] && flag=${COMP_WORDS[COMP_CWORD - 2]}
  [[ $word == = ]] && word=
  [[ $flag =~ ^-[[:alnum:]]{2,}$ ]] && flag=-${flag: -1}
  [[ $word == -* ]] && offer=(-W '--in --roots-from -C --base-directory -r --recursive --flat -d --max-depth --min-depth -L --follow-symlinks --unique --one-file-system -E --exclude --exclude-containing --no-hidden --hidden -G --gitignore --no-ignore --ignore-file --prune --whole -j --workers -e --ext -k --kind --mime -m --match -n --name -p --path --regex --path-regex -f --files-only --dirs-only -t --type --executable --empty --broken --link-target -S --size --newer --older --newer-file --time --owner --unowned --readable --writable --perm --links --same-file --inode --test --not --and --or -i --ignore-case -s --case-sensitive --sort --reverse --children-first -U --unsorted --limit -0 --print0 --escape -a --absolute --path-separator -l --long --tree --json --format -c --count -q --quiet --why --color --hyperlink --no-progress --stats --debug --no-messages --strict --duplicates --extra-copies --keep --summary --disk-usage -x --exec -X --exec-batch --batch-size --exec-dir --delete --move-to --confirm --dry-run --shard --shard-depth --merge --engine --completions --version -h --help')
  case $flag in
    --in) offer=(-f) ;;
    --roots-from) offer=(-f) ;;
    -C|--base-directory) offer=(-d) ;;
    -d|--max-depth) offer=(-W '') ;;
    --min-depth) offer=(-W '') ;;
    -E|--exclude) offer=(-W '') ;;
    --exclude-containing) offer=(-W '') ;;
    --ignore-file) offer=(-f) ;;
    -j|--workers) offer=(-W '') ;;
    -e|--ext) offer=(-W '') ;;
    -k|--kind) offer=(-W 'image video audio document archive code font') ;;
    --mime) offer=(-W '') ;;
    -m|--match) offer=(-W '') ;;
    -n|--name) offer=(-W '') ;;
    -p|--path) offer=(-W '') ;;
    --regex) offer=(-W '') ;;
    --path-regex) offer=(-W '') ;;
    -t|--type) offer=(-W 'file dir link block char pipe socket') ;;
    --link-target) offer=(-W '') ;;
    -S|--size) offer=(-W '') ;;
    --newer) offer=(-W '') ;;
    --older) offer=(-W '') ;;
    --newer-file) offer=(-f) ;;
    --time) offer=(-W 'modified changed accessed born') ;;
    --owner) offer=(-W '') ;;
    --perm) offer=(-W '') ;;
    --links) offer=(-W '') ;;
    --same-file) offer=(-f) ;;
    --inode) offer=(-W '') ;;
    --test) offer=(-c) ;;
    --sort) offer=(-W 'path natural name size time depth') ;;
    --limit) offer=(-W '') ;;
    --path-separator) offer=(-W '') ;;
    --format) offer=(-W '') ;;
    --why) offer=(-f) ;;
    --color) offer=(-W 'auto always never') ;;
    --hyperlink) offer=(-W 'auto always never') ;;
    --keep) offer=(-d) ;;
    --summary) offer=(-W 'ext kind owner dir all') ;;
    -x|--exec) offer=(-c) ;;
    -X|--exec-batch) offer=(-c) ;;
    --batch-size) offer=(-W '') ;;
    --move-to) offer=(-d) ;;
    --shard) offer=(-W '') ;;
    --shard-depth) offer=(-W '') ;;
    --engine) offer=(-W 'native portable') ;;
    --completions) offer=(-W 'bash zsh fish powershell') ;;
  esac
  [[ ${offer[0]} == -[fd] ]] && compopt -o filenames 2>/dev/null
  local IFS=$' \t\n' match
  COMPREPLY=()
  while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen "${offer[@]}" -- "$word")
}
complete -F _tsfind tsfind
