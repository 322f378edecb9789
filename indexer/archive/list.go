package archive

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/hlevm/hlevm/indexer"
)

// maxDepth bounds the search below the source's folder, which also ends any loop of
// symlinks.
const maxDepth = 5

// Holds implements indexer.Lister. It opens only the folders of the layout that
// can hold a wanted block, so resuming a whole chain lists little.
func (s *Source) Holds(ctx context.Context, want indexer.Ranges) (indexer.Ranges, error) {
	if s.file != 0 {
		return indexer.Between(s.file, s.file).Intersect(want), nil
	}
	var held []indexer.Range
	err := s.walk(ctx, s.path, 0, want.Overlaps, func(blocks indexer.Ranges) { held = append(held, blocks...) })
	return indexer.NewRanges(held...).Intersect(want), err
}

// Head implements indexer.Source.
func (s *Source) Head(ctx context.Context) (uint64, error) {
	head := s.file
	if head != 0 {
		return head, nil
	}
	higher := func(r indexer.Range) bool { return r.Last > head }
	err := s.walk(ctx, s.path, 0, higher, func(blocks indexer.Ranges) { head = max(head, blocks[len(blocks)-1].Last) })
	return head, err
}

// walk reports the blocks in each folder, the highest folder first. It leaves
// out a folder of the layout unless enter wants the blocks that belong there.
func (s *Source) walk(ctx context.Context, dir string, depth int, enter func(indexer.Range) bool, found func(indexer.Ranges)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	entries, err := folder.ReadDir(-1) // unlike os.ReadDir, this spends no time on sorting
	if err := errors.Join(err, folder.Close()); err != nil {
		return err
	}
	var blocks []indexer.Range
	var folders []string
	for _, entry := range entries {
		name := entry.Name()
		switch n, ok := Number(name); {
		case strings.HasPrefix(name, "."):
		case ok:
			blocks = append(blocks, indexer.Range{First: n, Last: n})
			s.remember(n, dir)
		case strings.HasSuffix(name, suffix):
			return fmt.Errorf("%s is misnamed: name it for its block, such as 6123%s, or move it away", filepath.Join(dir, name), suffix)
		case depth < maxDepth && isFolder(dir, entry):
			folders = append(folders, name)
		}
	}
	if len(blocks) > 0 {
		found(indexer.NewRanges(blocks...))
	}
	slices.SortFunc(folders, func(a, b string) int {
		return strings.Compare(fmt.Sprintf("%20s", b), fmt.Sprintf("%20s", a))
	})
	for _, name := range folders {
		if !enter(belongsIn(filepath.Base(dir), name)) {
			continue
		}
		err := s.walk(ctx, filepath.Join(dir, name), depth+1, enter, found)
		if err != nil && !errors.Is(err, fs.ErrNotExist) && name != "lost+found" {
			return err
		}
	}
	return nil
}

func isFolder(dir string, entry fs.DirEntry) bool {
	if entry.Type()&fs.ModeSymlink == 0 {
		return entry.IsDir()
	}
	info, err := os.Stat(filepath.Join(dir, entry.Name()))
	return err == nil && info.IsDir()
}

// belongsIn returns the blocks that a folder can hold, going by its name and
// its parent's. Some mirrors put block 5000 in 5000, so the range starts there.
func belongsIn(parent, name string) indexer.Range {
	first, err := strconv.ParseUint(name, 10, 62)
	million, parentErr := strconv.ParseUint(parent, 10, 62)
	switch {
	case err == nil && parentErr == nil && first%1000 == 0 && first/1_000_000*1_000_000 == million:
		return indexer.Range{First: first, Last: first + 1000}
	case err == nil && first%1_000_000 == 0:
		return indexer.Range{First: first, Last: first + 1_000_000}
	}
	return indexer.Range{First: 0, Last: math.MaxInt64}
}

func (s *Source) remember(n uint64, dir string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if key := (n - 1) / 1000; !slices.Contains(s.folders[key], dir) {
		s.folders[key] = append(s.folders[key], dir)
	}
}
