package calltree

import (
	"cmp"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/abibook"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// Decoder makes trees. It is safe for concurrent use.
type Decoder struct {
	network network.Network
	names   map[common.Address]string
	book    *abibook.Book
	units   *coretext.Names
}

// NewDecoder returns a decoder that knows the token standards and the system contracts, and
// before those the given ABIs and the project's, which may be nil. A project's ABIs are
// tried on any address, so that they also fit a factory's children and a proxy's target.
func NewDecoder(net network.Network, abis []indexer.ABI, project *indexer.Project) (*Decoder, error) {
	book, err := abibook.New()
	if err != nil {
		return nil, err
	}
	d := &Decoder{network: net, book: book, units: coretext.Known(net, rules.FixedTokens(net)), names: map[common.Address]string{
		network.HYPESystemAddress: "HYPE system", network.CoreWriterAddress: "CoreWriter", network.WHYPEAddress: "WHYPE",
		net.USDCToken: "USDC", net.USDCWallet: "USDC deposit wallet",
	}}
	for i, name := range []string{"ecrecover", "sha256", "ripemd160", "identity", "modexp", "bn254 add", "bn254 mul", "bn254 pairing", "blake2f", "point evaluation"} {
		d.names[common.Address{19: byte(i + 1)}] = name
	}
	for _, a := range abis {
		var addresses []common.Address
		if a.Address != nil {
			d.names[*a.Address], addresses = a.Name, []common.Address{*a.Address}
		}
		if err := book.Add(a.JSON, addresses, a.Address == nil); err != nil {
			return nil, fmt.Errorf("the ABI %.60s: %w", a.Name, err)
		}
	}
	for _, c := range cmp.Or(project, new(indexer.Project)).Contracts {
		if err := book.Add(c.ABI, c.Addresses, true); err != nil {
			return nil, fmt.Errorf("the ABI of %.60s: %w", c.Name, err)
		}
		for _, address := range c.Addresses {
			d.names[address] = c.Name
		}
	}
	return d, nil
}
