#!/bin/sh
# Converts a collection as a Slurm job array, and merges when every task has ended.
#
#     sh slurm.sh SHARDS INDIR OUTDIR --to FORMAT [other flags of mixbridge batch]
#
# Every node needs mixbridge on its PATH, and must see both folders at the same paths. sbatch takes a partition, an
# account and a time limit from SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT. After a time-out, submit it again:
# what is done is skipped.
set -eu
shards=${1:?usage: slurm.sh SHARDS INDIR OUTDIR --to FORMAT}
shift

array=$(sbatch --parsable --job-name=mixbridge --array="1-$shards" --cpus-per-task=2 --mem=1G \
    --output=mixbridge-%A-%a.log /dev/stdin "$shards" "$@" <<'TASK'
#!/bin/sh
shards=$1
shift
exec mixbridge batch --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs 2 "$@"
TASK
)

# A task with one bad master exits with 1, so this waits with afterany and not afterok.
merge=$(sbatch --parsable --job-name=mixbridge-merge --dependency="afterany:${array%%;*}" --mem=1G \
    --output=mixbridge-merge-%j.log /dev/stdin "$@" <<'TASK'
#!/bin/sh
exec mixbridge batch --merge "$@"
TASK
)
echo "The array is job $array. The verdict will be in mixbridge-merge-${merge%%;*}.log."
