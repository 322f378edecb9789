package ledger

import "github.com/ethereum/go-ethereum/common"

// Builder is who gets a fee from an order's fills. The zero value is nobody.
type Builder struct {
	Address common.Address `json:"b"`
	Rate    uint64         `json:"f"` // in tenths of a basis point
}

const (
	// BuilderRateDecimals is the scale of Builder.Rate as a percentage.
	BuilderRateDecimals = 3
	maxPerpBuilderRate  = 100
	maxSpotBuilderRate  = 1000
	maxBuilders         = 10
	minBuilderValue     = 100_000_000 // in millionths of a dollar
)

func (b Builder) fee(value uint64) uint64 { return mulDiv(value, b.Rate, 100_000) }

// ApproveBuilder lets a builder charge an account up to a rate. A rate of 0 revokes that.
func (l *Ledger) ApproveBuilder(user common.Address, b Builder) error {
	approved := l.Edit(user).Builders
	switch {
	case b.Rate == 0:
		delete(approved, b.Address)
		return nil
	case b.Rate > maxSpotBuilderRate:
		return rejectf("Builder fee is too high.")
	case l.Margin(b.Address, 0).AccountValue < minBuilderValue:
		return rejectf("Builder has insufficient balance to be approved.")
	case approved[b.Address] == 0 && len(approved) == maxBuilders:
		return rejectf("Too many builders approved.")
	}
	approved[b.Address] = b.Rate
	return nil
}

func (l *Ledger) checkBuilder(m Asset, user common.Address, b Builder) error {
	switch {
	case b.Rate > l.Account(user).Builders[b.Address]:
		return rejectf("Builder fee has not been approved.")
	case m.Pair == nil && b.Rate > maxPerpBuilderRate:
		return rejectf("Builder fee is too high.")
	}
	return nil
}

// payBuilder credits a builder's spot balance at once. On the chain it must claim its fees.
func (l *Ledger) payBuilder(b Builder, token *Token, wei uint64, f *Fill) {
	if wei > 0 {
		l.Edit(b.Address).Spot[token.Index] += wei
		f.BuilderFee = token.Text(wei)
	}
}
