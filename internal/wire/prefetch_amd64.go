//go:build !purego

package wire

import "unsafe"

// prefetch hints at the 112 bytes from p on, which is a channel's size. They need not exist.
//
//go:noescape
func prefetch(p unsafe.Pointer)
