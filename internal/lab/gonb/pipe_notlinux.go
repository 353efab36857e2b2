//go:build !linux

package gonb

import "os"

// countUnread is the request FIONREAD of macOS and the BSDs.
const countUnread = 0x4004667f

// makeRoom does nothing, as only Linux can grow a pipe.
func makeRoom(*os.File, int) {}
