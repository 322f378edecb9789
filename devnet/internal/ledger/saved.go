package ledger

// Resumed returns a ledger with the saved fields of from, which calls this one's node.
func (l *Ledger) Resumed(from *Ledger) *Ledger {
	c := from.Clone() // pairs and transfers point at the ledger's own tokens again
	c.Network, c.CarryOut, c.evm, c.now, c.report = l.Network, l.CarryOut, l.evm, l.now, l.report
	if c.fork != nil {
		c.fork.load = l.fork.load
	}
	return c
}
