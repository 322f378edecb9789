package doctor

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/node"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/internal/transport/tap"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

const (
	maxSources = 8
	// sampleBlocks is how many blocks are read from a source. On mainnet about one
	// in six has a system transaction.
	sampleBlocks = 40
	// fileWindow is how far below a folder's newest block its sample may reach.
	fileWindow = 1000
	// readTime is what a bucket or a folder gets. They are all read at once, beside the other checks.
	readTime = 30 * time.Second
)

type sourceKind string

const (
	kindRPC   sourceKind = "rpc"
	kindS3    sourceKind = "s3"
	kindFiles sourceKind = "files"
)

// source is somewhere that blocks come from.
type source struct {
	sourceRecord
	location string // which may hold a key

	// An RPC is read through the tape, under the name endpoint.
	endpoint string
	rpc      once[*rpc.Source]
	// A bucket or a folder is read in the background. Its record then comes through here.
	reading chan sourceRecord

	sample once[sample]
}

// sourceRecord is what a report keeps of a source. For a bucket, that is each object
// and no request, since requests are signed.
type sourceRecord struct {
	// Name is empty for the network's own RPC.
	Name string     `json:"name"`
	Kind sourceKind `json:"kind"`
	// Node says that the blocks are lines of a node's files, and not archive files.
	Node    bool          `json:"node,omitempty"`
	Problem *problem      `json:"problem,omitempty"`
	Head    uint64        `json:"head,omitempty"`
	Blocks  []blockRecord `json:"blocks,omitempty"`
}

// blockRecord has a block's bytes, or why they could not be had.
type blockRecord struct {
	Number  uint64   `json:"number"`
	Data    []byte   `json:"data,omitempty"`
	Problem *problem `json:"problem,omitempty"`
}

// problem is an error of a bucket or a folder.
type problem struct {
	Detail       string `json:"detail"`
	Inconclusive bool   `json:"inconclusive,omitempty"`
}

func (p *problem) Error() string { return p.Detail }

// Unwrap makes the function inconclusive agree with the field.
func (p *problem) Unwrap() error {
	if p.Inconclusive {
		return context.DeadlineExceeded
	}
	return nil
}

func newProblem(err error) *problem {
	detail := web.Scrub(web.Scrub(err.Error(), os.Getenv("AWS_ENDPOINT_URL")), os.Getenv("AWS_ENDPOINT_URL_S3"))
	for _, name := range []string{"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"} {
		if secret := os.Getenv(name); len(secret) >= 8 {
			detail = strings.ReplaceAll(detail, secret, "…")
		}
	}
	return &problem{fmt.Sprintf("%.*s", maxDetail, strings.ToValidUTF8(detail, "?")), inconclusive(err)}
}

func (s sourceRecord) isSound() bool {
	known := s.Kind == kindS3 || s.Kind == kindFiles || s.Kind == kindRPC && web.CheckURL(s.Name) == nil
	return known && s.Name != "" && len(s.Blocks) <= sampleBlocks
}

func ownRPC(net network.Network) *source {
	return &source{sourceRecord: sourceRecord{Kind: kindRPC}, location: net.RPC, endpoint: toRPC}
}

func sourceEndpoint(i int) string { return fmt.Sprint("source ", i+1) }

// namedSources leaves out the network's own RPC, and repeats. It refuses a location
// that names no source, since a mistyped URL would take its key into the report.
func namedSources(net network.Network, locations []string) ([]*source, error) {
	var sources []*source
	for i, location := range locations {
		if location == "rpc" || location == net.RPC || slices.Contains(locations[:i], location) {
			continue
		}
		if len(sources) == maxSources {
			return nil, fmt.Errorf("a run takes at most %d sources: test the others in a second run", maxSources)
		}
		s := &source{sourceRecord: sourceRecord{Name: location}, location: location, endpoint: sourceEndpoint(len(sources))}
		switch {
		case web.CheckURL(location) == nil:
			s.Kind, s.Name = kindRPC, web.Redact(location)
		case location == "s3" || strings.HasPrefix(location, "s3://") && !strings.ContainsAny(location, "@?"):
			s.Kind = kindS3
		case !strings.Contains(location, "://") && mayExist(location):
			s.Kind = kindFiles
		default:
			return nil, fmt.Errorf("source %d is no folder or file that exists, and not s3, s3://BUCKET[/PREFIX], rpc or an http(s):// URL", i+1)
		}
		sources = append(sources, s)
	}
	return sources, nil
}

// mayExist reports whether a path exists. It also returns true if the system does not answer
// within a second, as for a lost network drive.
func mayExist(path string) bool {
	exists := make(chan bool, 1)
	go func() {
		_, err := os.Stat(path)
		exists <- err == nil || errors.Is(err, fs.ErrPermission)
	}()
	select {
	case found := <-exists:
		return found
	case <-time.After(time.Second):
		return true
	}
}

// startReading reads a bucket or a folder in the background, for at most readTime.
func (s *source) startReading(ctx context.Context, net network.Network, limits *live) {
	if s.Kind == kindRPC {
		return
	}
	s.reading = make(chan sourceRecord, 1)
	blank, done := s.sourceRecord, make(chan sourceRecord, 1)
	go func() {
		ctx, cancel := context.WithTimeout(ctx, readTime)
		defer cancel()
		// Reading a file cannot be interrupted, so it has a goroutine that can be left behind.
		go func(record sourceRecord) {
			if err := record.read(ctx, net, limits); err != nil {
				record.Problem = newProblem(err)
			}
			if ctx.Err() == nil {
				done <- record
			}
		}(blank)
		select {
		case record := <-done:
			s.reading <- record
		case <-ctx.Done():
			blank.Problem = &problem{Detail: fmt.Sprintf("it could not be read within %v", readTime)}
			s.reading <- blank
		}
	}()
}

// awaitRecord waits for the background reading, if there is any.
func (s *source) awaitRecord() {
	if s.reading != nil {
		s.sourceRecord, s.reading = <-s.reading, nil
	}
}

// read fills in the record through the source that "hlevm index" would use.
func (s *sourceRecord) read(ctx context.Context, net network.Network, limits *live) error {
	opened, err := open.Sources(ctx, net, []string{s.Name}, open.SourceOptions{})
	if err != nil {
		return err
	}
	from := opened[0]
	_, s.Node = from.(*node.Source)
	if _, err := from.Probe(ctx); err != nil {
		return err
	}
	if s.Head, err = from.Head(ctx); err != nil {
		return err
	}
	numbers, err := sampleOf(ctx, from, s.Head)
	if err != nil {
		return err
	}
	if len(numbers) == 0 {
		return errors.New("it holds no whole block")
	}
	var seen sync.Map
	ctx = tap.With(ctx, func(n uint64, data []byte) { seen.Store(n, data) })
	for i, raw := range from.Fetch(ctx, numbers) {
		record := blockRecord{Number: numbers[i]}
		_, err := raw.Decode()
		tapped, _ := seen.LoadAndDelete(record.Number)
		data, _ := tapped.([]byte)
		switch {
		// Bytes that are not an archive file may be an error page that quotes the request, so they are not kept.
		case err != nil && (len(data) == 0 || !s.Node && !bytes.HasPrefix(data, lz4Magic)):
			record.Problem = newProblem(err)
		case limits.keep(len(data)):
			record.Data = data
		default:
			record.Problem = newProblem(errOversized)
		}
		s.Blocks = append(s.Blocks, record)
	}
	return nil
}

var lz4Magic = []byte{0x04, 0x22, 0x4d, 0x18}

// sampleOf chooses the blocks to read: the newest that a folder holds, or recent ones of a remote source.
func sampleOf(ctx context.Context, from indexer.Source, head uint64) (numbers []uint64, err error) {
	held := indexer.Between(newest(head, sampleBlocks))
	if files, ok := from.(indexer.Lister); ok {
		if held, err = files.Holds(ctx, indexer.Between(max(head, fileWindow)-fileWindow+1, head)); err != nil {
			return nil, err
		}
	}
	for _, r := range held {
		for n := r.First; n <= r.Last; n++ {
			numbers = append(numbers, n)
		}
	}
	return numbers[max(0, len(numbers)-sampleBlocks):], nil
}
