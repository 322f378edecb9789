package project

import (
	"context"
	"os"
	"time"

	"github.com/hlevm/hlevm/internal/transport/retry"
)

// pollInterval is how often a Watcher looks at its file.
const pollInterval = 500 * time.Millisecond

// Watcher reads a project's file again each time that it is saved.
type Watcher struct {
	Path string
	read fileStamp // how the file was when it was last read
}

// fileStamp tells one save of a file from another. It is zero for what is no regular file.
type fileStamp struct{ modified, size int64 }

func (w *Watcher) stamp() fileStamp {
	info, err := os.Stat(w.Path)
	if err != nil || !info.Mode().IsRegular() {
		return fileStamp{}
	}
	return fileStamp{info.ModTime().UnixNano(), info.Size()}
}

// Next waits until the file differs from the one that it last returned, and reads it. The first
// call returns the file as it is. After an error in the file, the next call waits for another save.
func (w *Watcher) Next(ctx context.Context) (*File, error) {
	var previous fileStamp
	for {
		if err := retry.Sleep(ctx, pollInterval); err != nil {
			return nil, err
		}
		// An editor may still be writing, so the file is read only once two polls have found it the same.
		now := w.stamp()
		if now == previous && now != (fileStamp{}) && now != w.read {
			w.read = now
			return Read(ctx, w.Path)
		}
		previous = now
	}
}
