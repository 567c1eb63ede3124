//go:build linux || darwin || freebsd

package stage

import "golang.org/x/sys/unix"

func freeSpace(folder string) (bytes uint64, known bool) {
	var fs unix.Statfs_t
	// A file system with no fixed size, such as ramfs, counts no blocks at all.
	if unix.Statfs(folder, &fs) != nil || fs.Blocks == 0 {
		return 0, false
	}
	return uint64(max(int64(fs.Bavail), 0)) * uint64(fs.Bsize), true
}
