package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// This file has the checks of what /info says.

func (e *env) postInfo(ctx context.Context, body []byte) (reply []byte, err error) {
	err = endpoint.Retry(ctx, func() (err error) {
		reply, err = web.Post(ctx, e.tape.client(toAPI), endpoint.APIURL(e.net.API, "/info"), body)
		return err
	})
	return reply, err
}

// checkInfo makes each kind of request that hypercore.Client has, through that client.
func checkInfo(ctx context.Context, e *env) verdict {
	meta, _ := e.spotMeta(ctx) // the line "api" has shown that it parses
	user := e.user()
	now, timeErr := e.core.Time(ctx)
	if timeErr != nil {
		now = e.now()
	}
	var outcomesErr error
	e.kept.outcomes, outcomesErr = e.core.Outcomes(ctx)
	role, roleErr := e.core.Role(ctx, user)
	mode, modeErr := e.core.AccountMode(ctx, user)
	routing, routingErr := e.core.USDCRouting(ctx)
	_, _, ordersErr := e.core.OrderHistory(ctx, user)
	_, _, stakingErr := e.core.StakingHistory(ctx, user)
	errs := []error{
		timeErr, outcomesErr, ordersErr, stakingErr,
		errorOf(e.recentLedger(ctx, now)),
		cmp.Or(roleErr, oneOf("userRole", role.Kind, hypercore.RoleMissing, hypercore.RoleUser, hypercore.RoleAgent, hypercore.RoleVault, hypercore.RoleSubAccount)),
		cmp.Or(modeErr, oneOf("userAbstraction", mode, hypercore.ModeDefault, hypercore.ModeDisabled, hypercore.ModeDexAbstraction, hypercore.ModeUnified, hypercore.ModePortfolioMargin)),
		cmp.Or(routingErr, oneOf("usdcRouting", routing.Withdrawal, hypercore.RouteCCTP, hypercore.RouteBridge)),
		errorOf(e.core.APIWallets(ctx, user)),
		errorOf(e.core.SpotState(ctx, user)),
		errorOf(e.core.PerpState(ctx, user, hypercore.Perps)),
		errorOf(e.core.MultiSig(ctx, user)),
		errorOf(e.core.ActionsLeft(ctx, user)),
		errorOf(e.core.SubAccounts(ctx, user)),
		errorOf(e.core.PreTransferCheck(ctx, user, e.vault())),
		errorOf(e.core.DeployState(ctx, user)),
		errorOf(e.perps(ctx)),
		errorOf(e.tokenDetails(ctx, lateToken(meta, e.net.HYPE))),
	}
	if wrong := where(errs, func(err error) bool { return err != nil && !inconclusive(err) }); len(wrong) > 0 {
		return failed("%s", joinErrors(wrong))
	}
	if err := cmp.Or(errs...); err != nil {
		return unsure("%v", err)
	}
	return passed("every kind of reply that hlevm uses parses, for %s, whose role is %q and whose mode is %q", user, role.Kind, mode)
}

func errorOf[T any](_ T, err error) error { return err }

func joinErrors(errs []error) string {
	return strings.ReplaceAll(errors.Join(errs...).Error(), "\n", "; ")
}

func oneOf[T ~string](request string, value T, known ...T) error {
	if slices.Contains(known, value) {
		return nil
	}
	return fmt.Errorf("%s answers %.40q, which hlevm does not know", request, value)
}

// checkActivation asks what two transfers would cost: one to an address that nobody has
// used, and one to an old account, which costs only what its sender owes.
func checkActivation(ctx context.Context, e *env) verdict {
	sender, unused := e.user(), common.BytesToAddress(crypto.Keccak256([]byte(e.tape.started.Format(time.RFC3339Nano))))
	toOld, oldErr := e.core.PreTransferCheck(ctx, sender, e.vault())
	toNew, newErr := e.core.PreTransferCheck(ctx, sender, unused)
	if err := cmp.Or(oldErr, newErr); err != nil {
		return fromError(err)
	}
	debt, one := rules.Debt(toOld), rules.ActivationFee()
	switch {
	case toNew.UserExists:
		return failed("preTransferCheck says that %s is on Core, though nobody has used it", unused)
	case !toOld.UserExists:
		return failed("preTransferCheck says that the vault %s is not on Core", e.vault())
	case !debt.IsZero() && debt != one:
		return failed("preTransferCheck says that %s owes %s for its activation, where hlevm knows 0 and %s", sender, debt, one)
	// The sender may have paid its debt between the two requests.
	case toNew.Fee != one && toNew.Fee != one.Add(debt):
		return failed("preTransferCheck says that a transfer to a new account costs %s, where hlevm knows %s", toNew.Fee, one.Add(debt))
	}
	return passed("a new account costs its sender %s, and %s owes %s for its own", one, sender, debt)
}

// checkUSDC tests the addresses that hlevm has built in.
func checkUSDC(ctx context.Context, e *env) verdict {
	meta, _ := e.spotMeta(ctx)
	usdc, _ := meta.TokenByIndex(network.USDC)
	switch {
	case usdc.Link == nil:
		return failed("USDC has no link, where hlevm knows the deposit wallet %s", e.net.USDCWallet)
	case usdc.Link.Kind != hypercore.LinkDepositWallet:
		return failed("USDC is linked to %s, where hlevm knows the deposit wallet %s", usdc.Link.Contract, e.net.USDCWallet)
	}
	b := e.evm.Batch()
	word := func(output []byte) (common.Hash, error) {
		if len(output) != common.HashLength {
			return common.Hash{}, fmt.Errorf("a reply of %d bytes is not a word", len(output))
		}
		return common.Hash(output), nil
	}
	tokenResult := evm.View(b, e.net.USDCWallet, abi.DepositWallet().Methods["token"].ID, word)
	decimalsResult := evm.View(b, e.net.USDCToken, abi.ERC20().Methods["decimals"].ID, word)
	_ = b.Do(ctx) // the results hold the error too
	token, tokenErr := tokenResult.Get()
	decimals, decimalsErr := decimalsResult.Get()
	switch err := cmp.Or(tokenErr, decimalsErr); {
	case err != nil:
		return fromError(fmt.Errorf("reading USDC's contracts: %w", err))
	case token != common.BytesToHash(e.net.USDCToken[:]):
		return failed("the deposit wallet's token is %s, where hlevm knows %s", common.BytesToAddress(token[:]), e.net.USDCToken)
	case decimals != common.BytesToHash([]byte{byte(usdc.EVMDecimals())}):
		return failed("USDC has %s decimals on the EVM, but its link says %d", decimals.Big(), usdc.EVMDecimals())
	}
	state, err := e.core.SpotState(ctx, usdc.SystemAddress)
	if err != nil {
		return fromError(err)
	}
	reserve := "shows no balance on Core, so hlevm checks no deposit against it"
	if held := state.Balance(network.USDC).Total; !rules.NoCoreReserve(usdc, held) {
		reserve = fmt.Sprintf("holds %s on Core, and hlevm refuses a larger deposit", held)
	}
	return passed("USDC has the deposit wallet and the ERC-20 that hlevm knows; its system address %s", reserve)
}

// ledgerPage is the length below which hypercore.Client takes a ledger's reply to be whole.
const ledgerPage = 500

// checkLedgerPages reads the start of a long ledger. If that reply is short, nothing
// that had settled may follow it.
func checkLedgerPages(ctx context.Context, e *env) verdict {
	type entry struct {
		Time  int64
		Delta struct{ User common.Address }
	}
	from := func(start int64) ([]entry, error) {
		return askInfo[[]entry](ctx, e, infoRequest{Type: "userNonFundingLedgerUpdates", User: new(network.HYPESystemAddress), StartTime: &start})
	}
	byTime := func(a, b entry) int { return cmp.Compare(a.Time, b.Time) }
	now, timeErr := e.core.Time(ctx)
	page, err := from(0)
	err = cmp.Or(timeErr, err)
	switch {
	case err != nil:
		return fromError(err)
	case len(page) == 0:
		return unsure("the ledger of HYPE's system address is empty").advise("Run hlevm doctor again after a transfer of HYPE from Core to the EVM.")
	}
	// Nothing relies on this, but it is not documented, and a saved report can settle it.
	credits := len(where(page, func(x entry) bool { return x.Delta.User == network.HYPESystemAddress }))
	if len(page) >= ledgerPage {
		return passed("a page of the ledger of HYPE's system address has %s, with %s from the EVM", some(len(page), "update"), some(credits, "credit"))
	}
	rest, err := from(slices.MaxFunc(page, byTime).Time + 1)
	switch {
	case err != nil:
		return fromError(err)
	case len(rest) > 0 && isSettled(time.UnixMilli(slices.MinFunc(rest, byTime).Time), now):
		return failed("the API cuts a ledger short at %s, and hlevm takes a reply of under %d to be whole", some(len(page), "update"), ledgerPage)
	case len(rest) > 0:
		return unsure("a reply of %s left out newer ones, which may have come since", some(len(page), "update"))
	}
	return passed("the ledger of HYPE's system address comes whole: %s, with %s from the EVM", some(len(page), "update"), some(credits, "credit"))
}
