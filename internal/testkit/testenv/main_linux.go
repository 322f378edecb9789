package testenv

import "syscall"

// memoryDir returns a folder in memory that has room and can hold programs, or "".
func memoryDir() string {
	const dir, room, writable = "/dev/shm", 1 << 30, 2
	var fs syscall.Statfs_t
	if syscall.Statfs(dir, &fs) != nil || syscall.Access(dir, writable) != nil || fs.Flags&syscall.MS_NOEXEC != 0 || fs.Bavail*uint64(fs.Bsize) < room {
		return ""
	}
	return dir
}
