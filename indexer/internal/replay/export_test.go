package replay

import "github.com/cockroachdb/pebble/v2"

// HistoryEntries counts the old values that the state holds.
func (s *State) HistoryEntries() (count int) {
	if err := s.writer.flush(); err != nil {
		panic(err)
	}
	it, err := s.db.NewIter(&pebble.IterOptions{LowerBound: []byte{historyPrefix}, UpperBound: []byte{historyPrefix + 1}})
	if err != nil {
		panic(err)
	}
	defer it.Close()
	for it.First(); it.Valid(); it.Next() {
		for chunk := it.Value(); len(chunk) > 0; count++ {
			_, _, chunk, _ = nextInChunk(chunk)
		}
	}
	return count
}
