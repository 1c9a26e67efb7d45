package text

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"

	"github.com/ulikunitz/xz"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

const (
	maxLayers     = 2 // a browser may compress a compressed file again
	maxDictionary = 256 << 20
)

type opener func(io.Reader) (io.Reader, error)

func compression(raw []byte) (string, opener) {
	switch {
	case bytes.HasPrefix(raw, []byte("\x1f\x8b")):
		return "gzip", func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }
	case bytes.HasPrefix(raw, []byte("BZh")) && len(raw) > 3 && '1' <= raw[3] && raw[3] <= '9':
		return "bzip2", func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
	case bytes.HasPrefix(raw, []byte("\xfd7zXZ\x00")):
		return "xz", func(r io.Reader) (io.Reader, error) { return xz.NewReader(r) }
	}
	return "", nil
}

func unpack(ctx context.Context, name string, raw []byte, limit int64) ([]byte, error) {
	for layer := 0; ; layer++ {
		format, open := compression(raw)
		if open == nil {
			return raw, nil
		}
		if layer == maxLayers {
			return nil, usage.Errorf("%s is compressed more than %d times over: unpack it first", name, maxLayers)
		}
		if format == "xz" && hugeDictionary(raw) {
			return nil, usage.Errorf("%s needs an xz dictionary above the limit of %s: unpack it first", name, Size(maxDictionary))
		}
		plain, err := inflate(ctx, name, raw, open, limit)
		if err == nil && format == "xz" && !bytes.HasSuffix(bytes.TrimRight(raw, "\x00"), []byte("YZ")) {
			// The xz reader takes a file that ends between two blocks for a whole one.
			err = io.ErrUnexpectedEOF
		}
		switch {
		case err == nil:
			raw = plain
		case usage.Is(err), ctx.Err() != nil:
			return nil, err
		case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
			return nil, usage.Errorf("%s looks like a cut-off %s archive: download or copy it again", name, format)
		default:
			return nil, usage.Errorf("%s looks like a damaged or cut-off %s archive (%v): download or copy it again", name, format, err)
		}
	}
}

func inflate(ctx context.Context, name string, raw []byte, open opener, limit int64) ([]byte, error) {
	start := func() (io.Reader, error) {
		source, err := open(bytes.NewReader(raw))
		return &guard{ctx: ctx, name: name, source: source, limit: limit}, err
	}
	source, err := start()
	if err != nil {
		return nil, err
	}
	// Beyond this size an archive is measured before it is held, so that a small file which
	// unpacks past the limit costs little memory.
	unmeasured := limit / 32
	pieces, err := readPieces(io.LimitReader(source, unmeasured))
	if err != nil {
		return nil, err
	}
	rest, err := io.Copy(io.Discard, source)
	if err != nil {
		return nil, err
	}
	if rest == 0 {
		return slices.Concat(pieces...), nil
	}
	if source, err = start(); err != nil {
		return nil, err
	}
	plain := make([]byte, unmeasured+rest)
	_, err = io.ReadFull(source, plain)
	return plain, err
}

// hugeDictionary looks for an xz block header that asks for more than maxDictionary, which
// the xz reader would allocate unasked. Headers are aligned to four bytes and carry a CRC,
// so they can be found without decoding the blocks between them.
func hugeDictionary(raw []byte) bool {
	const lzma2, largest = 0x21, 32 // a property byte p stands for (2 + p%2) << (p/2 + 11) bytes
	for at := 12; at+12 <= len(raw); at += 4 {
		end, flags := at+4*int(raw[at]), raw[at+1]
		if flags&0x3f != 0 || end < at+8 || end+4 > len(raw) {
			continue
		}
		filter := raw[at+2 : end]
		for _, present := range []byte{flags & 0x40, flags & 0x80} {
			if _, n := binary.Uvarint(filter); present != 0 && n > 0 {
				filter = filter[n:]
			}
		}
		id, n := binary.Uvarint(filter)
		if id == lzma2 && len(filter) >= n+2 && filter[n+1] > largest &&
			crc32.ChecksumIEEE(raw[at:end]) == binary.LittleEndian.Uint32(raw[end:]) {
			return true
		}
	}
	return false
}
