package replay

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxZstdWindow is the memory that a compressed dump may ask for.
const maxZstdWindow = 128 << 20

// plainText undoes compression and UTF-16, and drops a byte order mark.
func plainText(file io.Reader) (text *bufio.Reader, done func(), err error) {
	text, done = bufio.NewReaderSize(file, 1<<16), func() {}
	switch magic, _ := text.Peek(4); { // a failed read fails again
	case bytes.HasPrefix(magic, []byte{0x28, 0xb5, 0x2f, 0xfd}), bytes.HasPrefix(magic, []byte{0x50, 0x2a, 0x4d, 0x18}): // the second is pzstd's
		z, err := zstd.NewReader(text, zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, nil, err
		}
		text, done = bufio.NewReaderSize(z, 1<<16), z.Close
	case bytes.HasPrefix(magic, []byte{0x1f, 0x8b}):
		z, err := gzip.NewReader(text)
		if err != nil {
			return nil, nil, err
		}
		text = bufio.NewReaderSize(z, 1<<16)
	}
	if mark, _ := text.Peek(1); len(mark) == 1 && mark[0] >= 0xef {
		text = bufio.NewReaderSize(transform.NewReader(text, unicode.BOMOverride(transform.Nop)), 1<<16)
	}
	return text, done, nil
}

// lineReader reads up to the end of the present line.
type lineReader struct {
	ctx    context.Context
	text   *bufio.Reader
	number int
	ended  bool
	// taken counts the bytes since the reader's user last reset it.
	taken int
}

// next moves to the next line that is not blank, and returns io.EOF if there is none.
func (l *lineReader) next() error {
	l.number, l.ended, l.taken = l.number+1, false, 0
	for {
		switch c, err := l.text.ReadByte(); {
		case err != nil:
			return err
		case c == '\n':
			l.number++
		case c != ' ' && c != '\t' && c != '\r':
			return l.text.UnreadByte()
		}
	}
}

func (l *lineReader) Read(p []byte) (int, error) {
	switch {
	case l.ended:
		return 0, io.EOF
	case l.ctx.Err() != nil:
		return 0, context.Cause(l.ctx)
	case l.taken > maxValueSize:
		return 0, fmt.Errorf("a value is over the limit of %d MiB", maxValueSize>>20)
	}
	if _, err := l.text.Peek(1); err != nil {
		return 0, err
	}
	ready, _ := l.text.Peek(min(len(p), l.text.Buffered())) // they are in the buffer
	if end := bytes.IndexByte(ready, '\n'); end >= 0 {
		ready, l.ended = ready[:end+1], true
	}
	l.taken += len(ready)
	return l.text.Discard(copy(p, ready))
}
