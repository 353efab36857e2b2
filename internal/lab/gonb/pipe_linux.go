package gonb

import (
	"os"

	"golang.org/x/sys/unix"
)

// countUnread is the request FIONREAD.
const countUnread = unix.TIOCINQ

// makeRoom grows a pipe for a write of n bytes, which is not interrupted if it
// fits. Most systems allow 1 MB. If this fails, the write goes in pieces.
func makeRoom(pipe *os.File, n int) {
	const usual, most = 64 << 10, 1 << 20
	if conn, err := pipe.SyscallConn(); err == nil && n > usual/2 {
		_ = conn.Control(func(fd uintptr) { _, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, most) })
	}
}
