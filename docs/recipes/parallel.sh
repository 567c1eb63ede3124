#!/bin/sh
# Converts a collection under GNU Parallel, and then merges. The exit status is that of the merge.
#
#     sh parallel.sh SHARDS INDIR OUTDIR --to FORMAT [other flags of mixbridge batch]
#
# To use other machines, which need mixbridge and the same paths, name them in PARALLEL:
#
#     PARALLEL='--sshlogin node1,node2 --workdir . --env SOURCE_DATE_EPOCH' sh parallel.sh 16 /masters /archive --to adm
set -u
shards=${1:?usage: parallel.sh SHARDS INDIR OUTDIR --to FORMAT}
shift

# A shard with one bad master exits with 1, and the merge runs all the same.
seq "$shards" | parallel --quote --tag --joblog mixbridge-shards.log mixbridge batch --shard "{}/$shards" --jobs 1 "$@"
exec mixbridge batch --merge "$@"
