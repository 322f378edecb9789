package parquet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	pq "github.com/parquet-go/parquet-go"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
)

// footerKey is the key of a footer in a file's key-value metadata.
const footerKey = "hlevm"

// holding says which blocks a set of rows covers, and with how much detail.
type holding struct {
	// Coverage has the blocks that are known with at least each block.Detail.
	Coverage [block.Complete + 1]indexer.Ranges `json:"coverage"`
	// WithoutTokens were derived with no token list.
	WithoutTokens indexer.Ranges `json:"without_tokens,omitempty"`
	// Current were derived by today's rules. The first release does not write this
	// list, so its blocks are not in it.
	Current indexer.Ranges `json:"current,omitempty"`
	// Traced have their rows in the trace tables, and Replayed are those of them that rest on replay.
	Traced   indexer.Ranges `json:"traced,omitempty"`
	Replayed indexer.Ranges `json:"replayed,omitempty"`
}

// levels returns the sets that grow as more is known of the blocks.
func (h *holding) levels() []*indexer.Ranges {
	levels := []*indexer.Ranges{&h.Current, &h.Traced, &h.Replayed}
	for d := range h.Coverage {
		levels = append(levels, &h.Coverage[d])
	}
	return levels
}

// combine sets each of h's levels to what a function makes of it and the other's.
func (h *holding) combine(other holding, by func(own, other indexer.Ranges) indexer.Ranges) {
	theirs := other.levels()
	for i, level := range h.levels() {
		*level = by(*level, *theirs[i])
	}
}

func (h holding) blocks() indexer.Ranges { return h.Coverage[block.NoSystemTxs] }

// within returns what h says of some blocks.
func (h holding) within(blocks indexer.Ranges) holding {
	for _, level := range append(h.levels(), &h.WithoutTokens) {
		*level = level.Intersect(blocks)
	}
	return h
}

// meet returns what two tables' files both hold.
func (h holding) meet(other holding) holding {
	h.combine(other, indexer.Ranges.Intersect)
	h.WithoutTokens = h.WithoutTokens.Union(other.WithoutTokens).Intersect(h.blocks())
	return h
}

// gains returns the blocks that fresh has with more detail, with tokens, with firmer
// traces or by newer rules, and for which it loses none of those.
func (h holding) gains(fresh holding) indexer.Ranges {
	more := h.WithoutTokens.Intersect(fresh.blocks()).Subtract(fresh.WithoutTokens)
	less := fresh.WithoutTokens.Intersect(h.blocks()).Subtract(h.WithoutTokens)
	theirs := fresh.levels()
	for i, own := range h.levels() {
		more, less = more.Union(theirs[i].Subtract(*own)), less.Union(own.Subtract(*theirs[i]))
	}
	return more.Subtract(less)
}

// with returns h with the blocks of fresh added. They must all be gains.
func (h holding) with(fresh holding) holding {
	h.combine(fresh, indexer.Ranges.Union)
	h.WithoutTokens = h.WithoutTokens.Subtract(fresh.blocks()).Union(fresh.WithoutTokens)
	return h
}

// normalize sorts and merges ranges that were appended.
func (h *holding) normalize() {
	for _, level := range append(h.levels(), &h.WithoutTokens) {
		*level = indexer.NewRanges(*level...)
	}
}

// footer is the metadata that hlevm stores in each file. Only a file of the blocks table
// has Parent, Hash and Sizes.
type footer struct {
	holding
	// Parent is the parent of the range's first block, and Hash the hash of its
	// last, if the file has that block.
	Parent *common.Hash `json:"parent,omitempty"`
	Hash   *common.Hash `json:"hash,omitempty"`
	// Sizes are those of the other tables' files that were written with this one.
	// Where a listing shows the same, their footers need not be read.
	Sizes map[string]int64 `json:"sizes,omitempty"`
}

// file is a stored file whose footer has been read.
type file struct {
	*pq.File
	footer
	path  string
	close func() error
}

func openFile(ctx context.Context, at place, path string) (*file, error) {
	raw, err := at.open(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f := &file{path: path, close: raw.close}
	f.File, err = pq.OpenFile(raw, raw.Size(), pq.SkipMagicBytes(true), pq.SkipPageIndex(true), pq.SkipBloomFilters(true),
		pq.OptimisticRead(true), pq.ReadBufferSize(64<<10))
	if err == nil {
		if text, ok := f.Lookup(footerKey); ok {
			err = json.Unmarshal([]byte(text), &f.footer)
		} else {
			err = errors.New("hlevm did not write it")
		}
	}
	if err != nil {
		return nil, errors.Join(unreadable(path, err), raw.close())
	}
	return f, nil
}

func readFooter(ctx context.Context, at place, path string) (footer, error) {
	f, err := openFile(ctx, at, path)
	if err != nil {
		return footer{}, err
	}
	return f.footer, f.close()
}

func unreadable(path string, err error) error {
	return fmt.Errorf("cannot read %s: %w (if it is damaged, delete it, and its range is written again)", path, err)
}
