package devnet_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// books is an account's holding of a token on Core and on the EVM, in units of 10^-18.
type books [2]*big.Int

const onCore, onEVM = 0, 1

func (b books) add(side int, amount *big.Int) { b[side].Add(b[side], amount) }
func (b books) sub(side int, amount *big.Int) { b[side].Sub(b[side], amount) }

type holding struct {
	account common.Address
	token   string
}

func fine(text string) *big.Int {
	units, places, err := decimal.Parse(text)
	scaled, _ := decimal.Rescale(must(units, err), places, 18)
	return scaled
}

func (w *world) books(h holding) books {
	b := books{fine(must(w.CoreBalance(h.account, h.token))), fine(must(w.EVMBalance(h.account, h.token)))}
	if h.account == w.Network.USDCWallet { // the wallet and the treasury hold one reserve
		b.add(onEVM, fine(must(w.EVMBalance(w.Network.USDCTreasury, h.token))))
	}
	return b
}

// model predicts every balance from the documented rules alone.
type model struct {
	*world
	random *rand.Rand
	want   map[holding]books
	// fees and dust are the amounts that left the users and did not arrive on the other side.
	fees, dust map[string]*big.Int
	trades
	// counts has how often each kind of step has happened, undone or not.
	counts map[string]int
}

func (m *model) clone() *model {
	c := *m
	c.want, c.fees, c.dust, c.trades = map[holding]books{}, cloneAmounts(m.fees), cloneAmounts(m.dust), m.trades.clone()
	for h, b := range m.want {
		c.want[h] = books{new(big.Int).Set(b[onCore]), new(big.Int).Set(b[onEVM])}
	}
	return &c
}

// run takes random steps, and among them takes snapshots and returns to any of those.
func (m *model) run(steps int, users []devnet.Account, tokens []hypercore.Token) {
	var ids []uint64
	var models []*model
	for range steps {
		switch kind := m.random.IntN(40); {
		case kind < 2:
			ids, models = append(ids, must(m.Snapshot())), append(models, m.clone())
		case kind == 2 && len(ids) > 0:
			at := max(0, len(ids)-1-m.random.IntN(2))
			m.ok(m.Revert(ids[at]))
			*m, ids, models = *models[at], ids[:at], models[:at]
			m.counts["revert"]++
			m.check(users)
		case kind < 24:
			m.trade(users[m.random.IntN(len(users))])
		default:
			m.step(users, tokens)
		}
	}
}

func (m *model) check(users []devnet.Account) {
	for h, want := range m.want {
		require.Equal(m.t, fmt.Sprint(want), fmt.Sprint(m.books(h)), "%+v", h)
	}
	for _, user := range users {
		m.checkTrades(user.Address())
	}
}

func reserveOf(w *world, t hypercore.Token, side int) holding {
	if side == onEVM && t.Name == "USDC" {
		return holding{w.Network.USDCWallet, t.Name}
	}
	return holding{t.SystemAddress, t.Name}
}

func (m *model) pay(user common.Address, token string, side int, fee *big.Int) {
	m.want[holding{user, token}].sub(side, fee)
	m.fees[token].Add(m.fees[token], fee)
}

// gasIn returns what 0.00002 HYPE is worth in a token.
func (m *model) gasIn(token string) *big.Int {
	dollars := product(fine("0.00002"), times(hypeMarket.step, m.prices[hypeMarket]))
	if token != purrMarket.name {
		return dollars
	}
	purr := dollars.Div(dollars.Mul(dollars, fine("1")), times(purrMarket.step, m.prices[purrMarket]))
	return share(purr, "1", 5)
}

// cross sends a random amount to the other side. The amount uses every decimal that
// the sending side has.
func (m *model) cross(user devnet.Account, t hypercore.Token, from int) {
	unit := [2]*big.Int{decimal.Pow10(18 - t.WeiDecimals), decimal.Pow10(18 - t.EVMDecimals())}
	units := big.NewInt(1 + m.random.Int64N(new(big.Int).Div(big.NewInt(9e18), unit[from]).Int64()))
	amount, to := new(big.Int).Mul(units, unit[from]), 1-from
	dust := new(big.Int).Mod(amount, unit[to])
	arrives := new(big.Int).Sub(amount, dust)
	m.dust[t.Name].Add(m.dust[t.Name], dust)
	m.want[holding{user.Address(), t.Name}].sub(from, amount)
	m.want[reserveOf(m.world, t, from)].add(from, amount)
	m.want[reserveOf(m.world, t, to)].sub(to, arrives)
	m.want[holding{user.Address(), t.Name}].add(to, arrives)

	if from == onEVM {
		for _, r := range m.unitsToCore(user, t, units) {
			m.pay(user.Address(), "HYPE", onEVM, new(big.Int).Mul(r.EffectiveGasPrice, new(big.Int).SetUint64(r.GasUsed)))
		}
		return
	}
	if m.want[holding{user.Address(), "HYPE"}][onCore].Cmp(fine("0.00002")) >= 0 {
		m.pay(user.Address(), "HYPE", onCore, fine("0.00002"))
	} else {
		m.pay(user.Address(), t.Name, onCore, m.gasIn(t.Name))
	}
	m.ok(m.act(user, sendAsset(t, t.SystemAddress, decimal.Format(amount, 18))))
}

func (m *model) step(users []devnet.Account, tokens []hypercore.Token) {
	at, t := m.random.IntN(len(users)), tokens[m.random.IntN(len(tokens))]
	user, other := users[at], users[(at+1)%len(users)].Address()
	switch kind := m.random.IntN(3); {
	case kind == onEVM || m.want[holding{user.Address(), t.Name}][onCore].Cmp(fine("10")) < 0:
		m.cross(user, t, onEVM)
	case kind == onCore:
		m.cross(user, t, onCore)
	default:
		amount := fmt.Sprintf("0.%05d", 1+m.random.IntN(99_999))
		m.want[holding{user.Address(), t.Name}].sub(onCore, fine(amount))
		m.want[holding{other, t.Name}].add(onCore, fine(amount))
		m.ok(m.act(user, hypercore.SpotSend{Destination: other, Token: t.Ref(), Amount: dec(amount)}))
	}
}

func TestRandomTransfersFillsAndRevertsConserveEveryToken(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Size[uint64](1, 5) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w := newWorld(t)
			users := w.Accounts[:3]
			w.ok(w.SetCoreBalance(users[2].Address(), "HYPE", "0")) // pays in the token that it sends, at first
			m := &model{w, rand.New(rand.NewPCG(seed, 0)), map[holding]books{}, map[string]*big.Int{}, map[string]*big.Int{}, trades{}, map[string]int{}}
			m.openMarkets(users)
			var tokens []hypercore.Token
			for _, name := range []string{"USDC", "PURR", "USDT0", "HYPE"} {
				token := w.token(name)
				w.ok(w.SetCoreBalance(devnet.Dealer, name, "1000000")) // so that it mints nothing
				tokens, m.fees[name], m.dust[name] = append(tokens, token), new(big.Int), new(big.Int)
				for _, account := range []common.Address{users[0].Address(), users[1].Address(), users[2].Address(), token.SystemAddress, w.Network.USDCWallet} {
					m.want[holding{account, name}] = w.books(holding{account, name})
				}
			}
			circulating := func(token string) *big.Int {
				sum := w.books(holding{devnet.Dealer, token})[onCore]
				for _, user := range users {
					b := w.books(holding{user.Address(), token})
					sum.Add(sum, b[onCore]).Add(sum, b[onEVM])
					if token == "USDC" {
						sum.Add(sum, w.perpBalance(user.Address()))
					}
				}
				return sum
			}
			supplies := func() (all []hypercore.CoreWei) {
				for _, token := range tokens {
					all = append(all, must(w.reader.TokenSupply(ctx, token.Index)).MaxSupply)
				}
				return all
			}
			before, supplied := map[string]*big.Int{}, supplies()
			for _, token := range tokens {
				before[token.Name] = circulating(token.Name)
			}

			m.run(300, users, tokens)

			m.check(users)
			require.Equal(t, supplied, supplies())
			require.Len(t, m.counts, 5, "reverts, and makers' and takers' fills in spot and perps")
			for name, start := range before {
				gone := new(big.Int).Add(m.fees[name], m.dust[name])
				require.Equal(t, gone.String(), start.Sub(start, circulating(name)).String(), name)
			}
			require.Positive(t, m.dust["PURR"].Sign())
			for _, incident := range w.Incidents() {
				require.Equal(t, "dust", incident.Code)
				m.dust[incident.Token].Sub(m.dust[incident.Token], fine(incident.Lost))
			}
			for name, unreported := range m.dust {
				require.Zero(t, unreported.Sign(), "dust of %s that the log does not account for", name)
			}
		})
	}
}

func TestAmountsRoundTripAtEveryExtraDecimals(t *testing.T) {
	t.Parallel()
	for extra := -2; extra <= 18; extra++ {
		t.Run(fmt.Sprint(extra), func(t *testing.T) {
			w := newWorld(t)
			w.linked(extra, func(system common.Address) []byte {
				return creation(&testcontracts.PlainTokenMetaData, testcontracts.NewPlainToken().PackConstructor(uint8(8+extra), system, decimal.Pow10(11+extra)))
			})
			amount := "123.45678912"[:12+min(extra, 0)]
			w.ok(w.toEVM(w.alice, "NEW", amount))
			require.Equal(t, amount, must(w.EVMBalance(w.alice.Address(), "NEW")))
			w.toCore(w.alice, "NEW", amount)
			w.holds(w.alice, "NEW", "1000", "0")
			require.Empty(t, w.Incidents())
		})
	}
}
