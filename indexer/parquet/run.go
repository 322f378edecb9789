package parquet

import (
	"context"
	"errors"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
)

// Run is indexer.Run followed by Close. Its result has only the blocks that
// reached the files. A failure to write the last files outranks an interruption.
// A run from a remote source that has no start begins at the project's first block.
func (s *Store) Run(ctx context.Context, config indexer.Config) (indexer.Result, error) {
	config.Span = startAtProject(config, s.project)
	result, err := indexer.Run(ctx, s, config)
	if closeErr := s.Close(); closeErr != nil && (err == nil || errors.Is(err, context.Canceled)) {
		err = closeErr
	} else if closeErr != nil {
		err = errors.Join(err, closeErr)
	}
	written, coverageErr := s.Coverage(ctx, block.NoSystemTxs)
	result.Added, result.Coverage = result.Added.Intersect(written), written
	return result, errors.Join(err, coverageErr)
}

// startAtProject gives a run from a remote source its project's first block, if it has no start.
func startAtProject(config indexer.Config, project *indexer.Project) indexer.Span {
	span := config.Span
	isRemote := func(s indexer.Source) bool {
		_, isLocal := s.(indexer.Lister)
		return !isLocal
	}
	if project == nil || span.From != 0 || span.Last != 0 || !span.Since.IsZero() || !slices.ContainsFunc(config.Sources, isRemote) {
		return span
	}
	var starts []uint64
	for _, contract := range project.Contracts {
		starts = append(starts, contract.From)
	}
	for _, account := range project.Accounts {
		starts = append(starts, account.From)
	}
	if len(starts) > 0 {
		span.From = max(slices.Min(starts), 1)
	}
	return span
}
