// Package s3 reads blocks from Hyperliquid's requester-pays S3 archive, or from
// any bucket in its layout.
package s3

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/transport/s3client"
	"github.com/hlevm/hlevm/internal/transport/tap"
	"github.com/hlevm/hlevm/network"
)

// Source reads blocks from a bucket.
type Source struct {
	bucket s3client.Bucket
	getter *getter
	cache  string
	head   atomic.Uint64
	idle   atomic.Uint64 // the calls of Head since it last found a new block in its folder
}

// Open returns the source at location: "s3" for the network's own bucket, or
// s3://bucket[/prefix]. It uses the standard AWS credential chain and
// AWS_ENDPOINT_URL, and makes no request yet.
func Open(ctx context.Context, net network.Network, location string) (*Source, error) {
	if location == "s3" {
		if net.Bucket == "" {
			return nil, fmt.Errorf("%s has no bucket of its own: name one as s3://BUCKET", net.Name)
		}
		location = "s3://" + net.Bucket
	}
	bucket, err := s3client.Open(ctx, location)
	if err != nil {
		return nil, err
	}
	getter, err := newGetter(ctx, bucket)
	if err != nil {
		return nil, err
	}
	return &Source{bucket: bucket, getter: getter}, nil
}

// Cache makes the source keep each verified file under dir, in archive layout.
// It returns the source of those files: put it before this one, so that no block
// is paid for twice and a damaged copy is fetched again.
func (s *Source) Cache(dir string) (indexer.Lister, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	s.cache = dir
	files, err := archive.Open(dir)
	return cache{files}, err
}

type cache struct{ *archive.Source }

func (c cache) Traits() indexer.Traits {
	traits := c.Source.Traits()
	traits.Cache, traits.Poll = true, time.Second
	return traits
}

func (c cache) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	return c.Source.Fetch(sieve.With(ctx, c.Source, sieve.For(ctx, c)), numbers)
}

func (s *Source) String() string { return s.bucket.String() }

// Traits implements indexer.Source. Each call of Fetch makes a request for each of
// its 20 blocks, so 480 to 960 are in flight.
func (*Source) Traits() indexer.Traits {
	return indexer.Traits{Billed: true, Parallel: min(max(24, 6*runtime.GOMAXPROCS(0)), 48), Poll: time.Second}
}

// Probe implements indexer.Source.
func (s *Source) Probe(ctx context.Context) (block.Detail, error) {
	if _, err := s.bucket.Client.Options().Credentials.Retrieve(ctx); err != nil {
		return 0, indexer.Permanent(errors.New("no AWS credentials found: " + requesterPays +
			". Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or AWS_PROFILE, or use --source rpc, which is free"))
	}
	return block.Complete, nil
}

// Fetch implements indexer.Source.
func (s *Source) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	raws, sifted := make([]indexer.Raw, len(numbers)), sieve.For(ctx, s)
	var requests sync.WaitGroup
	for i, n := range numbers {
		requests.Go(func() {
			file, err := s.getter.get(ctx, archive.Key(n))
			if err != nil {
				raws[i] = indexer.Failed(err)
				return
			}
			tap.Block(ctx, n, file)
			raws[i].Decode = func() (*block.Block, error) { return archive.Decode(file, n) }
			if s.cache != "" {
				raws[i].Verified = func() error { return s.keep(n, file) }
			} else if sifted != nil { // the cache gets every file, and takes only those that are verified whole
				sifted.Offer(n, func(into *sieve.Skim) bool { return wire.SkimFile(file, n, into) })
			}
		})
	}
	requests.Wait()
	return raws
}

func (s *Source) keep(n uint64, file []byte) error {
	if err := atomicfile.Write(filepath.Join(s.cache, archive.Key(n)), file); err != nil {
		return fmt.Errorf("writing to the cache: %w", err)
	}
	return nil
}
