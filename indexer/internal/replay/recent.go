package replay

import (
	"bytes"
	"slices"
	"sync"

	"github.com/VictoriaMetrics/fastcache"
	"github.com/cockroachdb/pebble/v2"
)

// recentValues caches accounts and slots as they are in Pebble, which lacks what the
// writer still holds. An empty value says that a key has none.
type recentValues struct {
	db    *pebble.DB
	cache *fastcache.Cache
	// loading is held from a load's first read to its last write to the cache.
	loading sync.Mutex
}

// get is for the running block, which never asks for a key that the writer holds.
func (c *recentValues) get(key []byte) ([]byte, error) {
	if value, ok := c.cache.HasGet(nil, key); ok {
		return value, nil
	}
	value, err := get(c.db, key)
	if err == nil {
		c.cache.Set(key, value)
	}
	return value, err
}

// update takes the values of a group that has just been committed. It first waits
// for a load that began before the commit, as that may put older values in the cache.
func (c *recentValues) update(g *group, keys []keyChanges) {
	c.loading.Lock()
	defer c.loading.Unlock()
	for _, k := range keys {
		c.cache.Set(k.key, g.latest(k))
	}
}

// load reads the keys that the cache lacks. It may run at any time, and changes the slice.
func (c *recentValues) load(keys [][]byte) {
	if keys = slices.DeleteFunc(keys, c.cache.Has); len(keys) == 0 {
		return
	}
	slices.SortFunc(keys, bytes.Compare)
	c.loading.Lock()
	defer c.loading.Unlock()
	it, err := c.db.NewIter(nil)
	if err != nil {
		return
	}
	defer it.Close()
	for _, key := range keys {
		var value []byte
		if it.SeekPrefixGE(key) {
			value, err = it.ValueAndErr()
		}
		if err != nil || it.Error() != nil {
			return
		}
		c.cache.Set(key, value)
	}
}
