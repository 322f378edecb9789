package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/signer/core/apitypes"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/evm/kms"
	"github.com/hlevm/hlevm/evm/remote"
	"github.com/hlevm/hlevm/internal/transport/web"
)

func signatureChainFlag() cli.Flag {
	return &cli.StringFlag{Name: "signature-chain-id", Category: keyCategory, EnvVars: []string{"HLEVM_SIGNATURE_CHAIN_ID"}, DefaultText: "the network's",
		Usage: "the chain `ID` under which transfers on Core are signed, for a wallet that insists on its own"}
}

// signatureChainID returns --signature-chain-id, or zero if it is not given.
func signatureChainID(c *cli.Context) (uint64, error) {
	text := strings.TrimSpace(c.String("signature-chain-id"))
	if text == "" {
		return 0, nil
	}
	digits, base := text, 10
	if hex, ok := strings.CutPrefix(strings.ToLower(text), "0x"); ok {
		digits, base = hex, 16
	}
	id, err := strconv.ParseUint(digits, base, 53) // a wallet reads it as a JavaScript number
	if err != nil || id == 0 {
		return 0, usagef("--signature-chain-id takes a number from 1 to 2^53-1, such as 42161 or 0xa4b1, and %q is none", shorten(text))
	}
	return id, nil
}

func isSignerURL(place string) bool { return web.CheckURL(place) == nil }

// openSigner opens the signer at place, which came from the flag or variable named
// source. No error quotes place, since it may hold a secret.
func openSigner(c *cli.Context, source, place string, account common.Address) (evm.Signer, error) {
	timeout := c.Duration("signer-timeout")
	if c.IsSet("signer-timeout") && timeout <= 0 {
		return nil, usagef("--signer-timeout must be above zero")
	}
	if keyID, ok := strings.CutPrefix(place, "kms:"); ok {
		signer, err := kms.Open(c.Context, keyID, kms.WithTimeout(timeout))
		if errors.Is(err, kms.ErrKeyID) {
			return nil, usagef("%s: %w", source, err)
		} else if err != nil {
			return nil, err
		}
		return signer, nil
	}
	if _, notKey := evm.ParseKey(place); notKey == nil {
		return nil, usagef("%s takes kms:KEY_ID or a URL, but this is a private key: put it in %s", source, keyVariable)
	}
	if !isSignerURL(place) {
		return nil, usagef("%s takes kms:KEY_ID, or a URL that starts with http:// or https://", source)
	}
	signer, err := remote.Dial(c.Context, place, account, remote.WithTimeout(timeout))
	switch {
	case errors.Is(err, remote.ErrWhichAccount):
		return nil, usagef("%w: choose with --from ADDRESS", err)
	case err != nil:
		return nil, withSignerHint(err)
	}
	return attendedSigner{signer, logger(c)}, nil
}

// attendedSigner is a JSON-RPC signer at which a person may have to act. It says
// when it is waiting, and adds to an error the flag that may mend it.
type attendedSigner struct {
	*remote.Signer
	log *slog.Logger
}

func (s attendedSigner) SignTypedData(ctx context.Context, data apitypes.TypedData) ([65]byte, error) {
	s.log.Info(fmt.Sprintf("asking %s to sign a Core action (%s)", s.Signer, data.PrimaryType))
	sig, err := s.Signer.SignTypedData(ctx, data)
	if refusal, ok := errors.AsType[*evm.RPCError](err); ok && strings.Contains(strings.ToLower(refusal.Message), "chain") {
		if data.PrimaryType == "Agent" {
			return sig, fmt.Errorf("%w; Core takes this action only under chain id 1337, so put the wallet on that chain", err)
		}
		return sig, fmt.Errorf("%w; give the wallet's chain id as --signature-chain-id", err)
	}
	return sig, withSignerHint(err)
}

func (s attendedSigner) SignTx(ctx context.Context, tx *types.Transaction) (*types.Transaction, error) {
	s.log.Info(fmt.Sprintf("asking %s to sign a transaction with nonce %d", s.Signer, tx.Nonce()))
	signed, err := s.Signer.SignTx(ctx, tx)
	return signed, withSignerHint(err)
}

func withSignerHint(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%w; if it needs longer, raise --signer-timeout", err)
	}
	return err
}
