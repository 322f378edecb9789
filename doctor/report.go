package doctor

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/internal/version"
)

// Report is the result of a run. Its JSON form leaves out the recording, which only Save writes.
type Report struct {
	Network string `json:"network"`
	// RPC and API are URLs without their secrets.
	RPC     string          `json:"rpc"`
	API     string          `json:"api"`
	Account *common.Address `json:"account,omitempty"`
	Started time.Time       `json:"started"`
	// RPCRequests and APIWeight are what the run took from the rate limits of the RPC and the API.
	RPCRequests int    `json:"rpcRequests"`
	APIWeight   int    `json:"apiWeight"`
	Lines       []Line `json:"lines"`

	exchanges []exchange
	sources   []sourceRecord
}

func (e *env) report(lines []Line, sources []*source, exchanges []exchange) *Report {
	r := &Report{
		Network: e.net.Name, RPC: web.Redact(e.net.RPC), API: web.Redact(e.net.API), Account: e.account,
		Started: e.tape.started, Lines: lines, exchanges: exchanges,
	}
	for _, s := range sources {
		r.sources = append(r.sources, s.sourceRecord)
	}
	for _, x := range r.exchanges {
		switch {
		case x.Lost != nil && x.Lost.Cause == withheld:
		case x.Endpoint == toAPI:
			r.APIWeight += x.requestWeight() + x.replyWeight()
		case x.Endpoint == toRPC:
			r.RPCRequests++
		}
	}
	return r
}

// Count returns the number of lines that have a status.
func (r *Report) Count(status Status) (n int) {
	for _, line := range r.Lines {
		if line.Status == status {
			n++
		}
	}
	return n
}

const (
	reportFormat  = "hlevm doctor report"
	reportVersion = 1
	// MaxReportSize is the most bytes that Load reads, and more than Save ever writes.
	MaxReportSize = 96 << 20
)

// reportFile is the saved form, which docs/doctor.md describes.
type reportFile struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Build is the version of the hlevm that saved the file.
	Build string `json:"build"`
	Report
	Exchanges []exchange     `json:"exchanges,omitempty"`
	Sources   []sourceRecord `json:"sources,omitempty"`
}

// Save writes the report with its requests and replies, as one JSON document. It
// holds no key of a URL, no header and no AWS credential.
func (r *Report) Save(w io.Writer) error {
	var file bytes.Buffer
	encoder := json.NewEncoder(&file)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(reportFile{Format: reportFormat, Version: reportVersion, Build: version.String(), Report: *r})
	file.Truncate(max(0, file.Len()-len("\n}\n")))
	encoder.SetIndent("", "")
	if err = errors.Join(err, appendList(&file, encoder, "exchanges", r.exchanges), appendList(&file, encoder, "sources", r.sources)); err != nil {
		return err
	}
	file.WriteString("\n}\n")
	_, err = file.WriteTo(w)
	return err
}

// appendList writes each item on one line, since indenting would multiply a reply's size.
func appendList[T any](file *bytes.Buffer, encoder *json.Encoder, key string, items []T) error {
	fmt.Fprintf(file, ",\n  %q: [", key)
	for i, item := range items {
		if i > 0 {
			file.WriteByte(',')
		}
		file.WriteString("\n    ")
		if err := encoder.Encode(item); err != nil {
			return err
		}
		file.Truncate(file.Len() - 1)
	}
	file.WriteString("\n  ]")
	return nil
}

// Load reads a report that Save wrote.
func Load(r io.Reader) (*Report, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxReportSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxReportSize {
		return nil, fmt.Errorf("a report is at most %d MiB, and this is larger", MaxReportSize>>20)
	}
	data = userfile.Text(data)
	var head struct {
		Format  string
		Version int
	}
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return nil, fmt.Errorf("not a report of hlevm doctor, or one that was cut short: %w", err)
	case head.Format != reportFormat:
		return nil, errors.New("not a report of hlevm doctor: --report FILE writes one, and the output of --json is none")
	case head.Version != reportVersion:
		return nil, fmt.Errorf("the report has version %d, and this hlevm reads version %d: use the hlevm that wrote it, or a newer one", head.Version, reportVersion)
	}
	var file reportFile
	if err := json.Unmarshal(data, &file); err != nil {
		return nil, fmt.Errorf("the report is damaged: %w", err)
	}
	for i := range file.Exchanges {
		x := &file.Exchanges[i]
		// An editor may have indented the file.
		x.Request, _ = compactJSON(x.Request)
		x.Reply, _ = compactJSON(x.Reply)
		if x.Request == nil || x.Lost == nil && (x.Status < 100 || x.Status > 999) {
			return nil, fmt.Errorf("the report is damaged: exchange %d lacks its request or its outcome", i+1)
		}
	}
	if len(file.Sources) > maxSources || slices.ContainsFunc(file.Sources, func(s sourceRecord) bool { return !s.isSound() }) {
		return nil, errors.New("the report is damaged: its sources are not as hlevm doctor writes them")
	}
	file.exchanges, file.sources = file.Exchanges, file.Sources
	return &file.Report, nil
}
