# Usage: bash shards.sh NODE TSFIND COUNT WORD...
# Runs all shards of a search at once, and then merges their output.
set -e
tsfind=("$1" "$2")
count=$3
shift 3
parts=$(mktemp -d)
trap 'rm -r "$parts"' EXIT
for number in $(seq "$count"); do
  "${tsfind[@]}" "$@" --shard "$number/$count" > "$parts/$number" &
done
wait
"${tsfind[@]}" --merge "$parts"/*
