package doctor

import (
	"context"
	"time"
)

const (
	// maxSkew is how far this machine's clock may be off.
	maxSkew = 10 * time.Second
	// maxLag is the time that journal.Sender gives an action's effect to show in a node's state.
	maxLag = 30 * time.Second
)

// checkClock compares this machine's clock with Core's. A node that lags looks like a
// clock that is ahead, so the date in the reply's header decides between the two.
func checkClock(ctx context.Context, e *env) verdict {
	core, err := e.core.Time(ctx)
	if err != nil {
		return fromError(err).orAdvise(adviceReport)
	}
	x := e.tape.last()
	byCore, byDate := x.ahead(core), x.ahead(x.Date)
	switch {
	case byCore.Abs() <= maxSkew:
		return passed("this machine's clock is within %v of Core's", maxSkew)
	case byCore < 0:
		return failed("this machine's clock is %v behind Core's", seconds(byCore.Abs()))
	case x.Date.IsZero():
		return unsure("this machine's clock is %v ahead of the API's node, which may lag", seconds(byCore)).advise("Compare this machine's clock with another.")
	case byDate > maxSkew:
		return failed("this machine's clock is %v ahead of the API's", seconds(byDate))
	case byDate < -maxSkew:
		return failed("this machine's clock is %v behind the API's", seconds(byDate.Abs()))
	}
	return passed("this machine's clock is within %v of the API's", maxSkew)
}

// ahead returns by how much this machine's clock is surely ahead of a time in the
// reply, or behind it if negative. The reply was made at some moment of the exchange.
func (x *exchange) ahead(stated time.Time) time.Duration {
	if stated.After(x.Received) {
		return -stated.Sub(x.Received)
	}
	return max(0, x.Sent.Sub(stated))
}

func seconds(d time.Duration) time.Duration { return d.Round(time.Second) }

func checkAPILag(ctx context.Context, e *env) verdict {
	core, err := e.core.Time(ctx)
	if err != nil {
		return fromError(err).orAdvise(adviceReport)
	}
	return judgeLag("Core's newest block", core, e.tape.last())
}

func checkRPCLag(ctx context.Context, e *env) verdict {
	head, err := e.latestBlock(ctx)
	if err != nil {
		return fromError(err).orAdvise(adviceReport)
	}
	v := judgeLag("block "+count(head.Number), head.Time, e.tape.last())
	if v.status == Failed && e.net.IsDevnet() {
		return unsure("%s, but a devnet may make no blocks while it is idle", v.detail).advise("Start the devnet with a --block-time.")
	}
	return v
}

// judgeLag goes by this machine's clock and the server's, since either may be wrong.
func judgeLag(what string, made time.Time, x exchange) verdict {
	ours := x.ahead(made)
	theirs := ours
	if !x.Date.IsZero() {
		theirs = x.Date.Sub(made)
	}
	switch {
	case max(ours, theirs) <= maxLag:
		return passed("%s is %v old", what, seconds(max(0, min(ours, theirs))))
	case min(ours, theirs) > maxLag:
		return failed("%s is %v old, and hlevm allows for %v", what, seconds(min(ours, theirs)), maxLag)
	}
	return unsure("%s is %v old by this machine's clock, and %v by the server's", what, seconds(ours), seconds(theirs)).
		advise("Set this machine's clock if it is wrong, and run hlevm doctor again.")
}
