// Package apikeys reads the file of a server's keys, and finds the key of a request.
// It keeps only hashes, so that nothing which holds a Key can show the secret.
package apikeys

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"sync/atomic"
	"time"

	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// watchEvery is how often the file is read again.
const watchEvery = 500 * time.Millisecond

// Key is one line of the file. The same *Key stands for it for as long as it stays in the file.
type Key struct {
	rate   atomic.Int64
	valid  context.Context
	revoke context.CancelFunc
}

// Rate returns the key's calls in a minute: 0 for the server's own rate, and negative for no limit.
func (k *Key) Rate() int { return int(k.rate.Load()) }

// OnRevoked calls f once the key has left the file, unless stop is called first. A nil Key is never revoked.
func (k *Key) OnRevoked(f func()) (stop func() bool) {
	if k == nil {
		return func() bool { return true }
	}
	return context.AfterFunc(k.valid, f)
}

// Ring has the keys of a file.
type Ring struct {
	path string
	text string
	keys atomic.Pointer[map[digest]*Key]
}

// Open reads a file that has at least one key.
func Open(ctx context.Context, path string) (*Ring, error) {
	r := &Ring{path: path}
	r.keys.Store(&map[digest]*Key{})
	text, err := userfile.ReadText(ctx, path, maxFileBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the file of API keys %s does not exist: hlevm api-key makes it", path)
	} else if err != nil {
		return nil, err
	}
	if err := r.apply(text); err != nil {
		return nil, err
	}
	if len(*r.keys.Load()) == 0 {
		return nil, fmt.Errorf("%s has no key, so nobody could use the server: hlevm api-key adds one", path)
	}
	return r, nil
}

func (r *Ring) apply(text string) error {
	r.text = text
	rates, err := parse(text)
	if err != nil {
		return fmt.Errorf("%s: %w", r.path, err)
	}
	old, keys := *r.keys.Load(), map[digest]*Key{}
	for hash, rate := range rates {
		key := old[hash]
		if key == nil {
			key = &Key{}
			key.valid, key.revoke = context.WithCancel(context.Background())
		}
		key.rate.Store(int64(rate))
		keys[hash] = key
	}
	r.keys.Store(&keys)
	for hash, key := range old {
		if keys[hash] == nil {
			key.revoke()
		}
	}
	return nil
}

// Watch follows the file's changes until ctx ends. While the file cannot be read or has
// a mistake, the keys stay as they were. A pipe is not read again.
func (r *Ring) Watch(ctx context.Context, log *slog.Logger) {
	if info, err := os.Stat(r.path); err == nil && !info.Mode().IsRegular() {
		return
	}
	last, unreadable := r.text, false
	for retry.Sleep(ctx, watchEvery) == nil {
		text, err := userfile.ReadText(ctx, r.path, maxFileBytes)
		switch {
		case err != nil && (unreadable || ctx.Err() != nil):
			continue
		case err != nil:
			unreadable = true
		case text != last: // an editor may be in the middle of saving it
			last, unreadable = text, false
		case text != r.text:
			if err = r.apply(text); err == nil {
				log.Info(fmt.Sprintf("%s has changed; keys in it: %d", r.path, len(*r.keys.Load())))
			}
		}
		if err != nil {
			log.Warn("the API keys stay as they were: " + err.Error())
		}
	}
}

// find returns the Key of a secret, or nil. It compares hashes, so its timing reveals nothing of a secret.
func (r *Ring) find(secret string) *Key { return (*r.keys.Load())[sha256.Sum256([]byte(secret))] }
