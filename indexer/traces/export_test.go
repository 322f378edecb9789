package traces

import "time"

// Hurry takes out the waits between attempts.
func (p *Provider) Hurry() *Provider {
	p.delay = func(error, int) time.Duration { return 0 }
	return p
}
