package doctor

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
)

// check is one assumption and its test. So that a replay gives the same line, a check
// makes its requests one at a time, through the clients of its env, takes the time
// from env.now, and never sleeps.
type check struct {
	name    string
	affects []string
	// advice is what to do when the check fails.
	advice string
	// needs are checks of the endpoints, or earlier ones of its own lane. Unless they are
	// OK, this one is not run, and could not tell.
	needs []string
	// kinds, if set, make this a check of env.source, with a line for each source of those kinds.
	kinds []sourceKind
	run   func(context.Context, *env) verdict
}

// What a check of each endpoint needs.
var (
	needsRPC  = []string{"chain-id"}
	needsAPI  = []string{"api"}
	needsBoth = []string{"chain-id", "api"}
)

// checks returns every check, in the order of the lines. Each needs a row in the
// tests' table of breaks, and one in docs/doctor.md.
func checks() []check {
	return slices.Concat(endpointChecks(), coreChecks(), transferChecks(), sourceChecks())
}

// maxDetail is the most characters of a line's detail, which may quote an endpoint.
const maxDetail = 1000

// step is a check, with the source that it is about, if any.
type step struct {
	check
	source *source
}

// steps returns the checks that are about no source, and then those that apply to each source.
func steps(checks []check, sources ...*source) (all []step) {
	for _, s := range slices.Concat([]*source{nil}, sources) {
		for _, c := range checks {
			if s == nil && c.kinds == nil || s != nil && slices.Contains(c.kinds, s.Kind) {
				all = append(all, step{c, s})
			}
		}
	}
	return all
}

// run checks the endpoints first. The other checks take about 100 requests, which is too
// many in a row for a user far from the servers, so they run in three lanes at once.
// Each lane has an env of its own, so no line depends on which lane is ahead.
func (e *env) run(ctx context.Context, sources []*source, onLine func(Line)) (*Report, error) {
	ctx = endpoint.Hurry(ctx)
	var lines []Line
	collect := func(lane <-chan Line) {
		for line := range lane {
			lines = append(lines, line)
			if onLine != nil {
				onLine(line)
			}
		}
	}
	collect(e.start(ctx, steps(endpointChecks()), nil))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	core, blocks := e.fork(), e.fork()
	for _, lane := range []<-chan Line{
		core.start(ctx, steps(coreChecks()), lines),
		e.start(ctx, steps(transferChecks()), lines), // its tape has the token list
		blocks.start(ctx, steps(sourceChecks(), slices.Concat([]*source{ownRPC(e.net)}, sources)...), lines),
	} {
		collect(lane)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return e.report(lines, sources, slices.Concat(e.tape.recorded(), core.tape.recorded(), blocks.tape.recorded())), nil
}

// start runs a lane's steps one after another in the background, until the context ends.
func (e *env) start(ctx context.Context, lane []step, earlier []Line) <-chan Line {
	lines, known := make(chan Line, len(lane)), slices.Clone(earlier)
	go func() {
		defer close(lines)
		for _, s := range lane {
			e.source = s.source
			line := s.line(ctx, e, known)
			if ctx.Err() != nil {
				return
			}
			known = append(known, line)
			lines <- line
		}
	}()
	return lines
}

func (c check) line(ctx context.Context, e *env, earlier []Line) Line {
	line := Line{Name: c.name, Affects: c.affects}
	if e.source != nil {
		line.Source = e.source.Name
	}
	var v verdict
	if i := slices.IndexFunc(earlier, func(l Line) bool {
		return l.Source == line.Source && l.Status != OK && slices.Contains(c.needs, l.Name)
	}); i >= 0 {
		v = blockedBy(earlier[i].Name)
	} else {
		e.tape.begin(c.name)
		v = c.run(ctx, e)
	}
	if lost := e.tape.last().Lost; lost != nil && v.advice == adviceAgain && strings.Contains(v.detail, lost.Detail) {
		v.advice = cmp.Or(lost.Advice, adviceAgain)
	}
	if v.status == Failed {
		v.advice = cmp.Or(v.advice, c.advice, adviceReport)
	}
	line.Status, line.Detail, line.Advice = v.status, fmt.Sprintf("%.*s", maxDetail, strings.ToValidUTF8(v.detail, "?")), v.advice
	return line
}

func blockedBy(name string) verdict {
	return unsure("not tested, since %s is not ok", name).advise("Follow the advice on the line " + name + ".")
}
