package coresign

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/signer/core/apitypes"

	"github.com/hlevm/hlevm/network"
)

// layout is the EIP-712 type of a user-signed action. Every type starts with
// hyperliquidChain, so fields leaves that out. The last field is the nonce.
type layout struct{ name, fields string }

var userSigned = map[string]layout{
	"spotSend":              {"SpotSend", "string destination,string token,string amount,uint64 time"},
	"usdSend":               {"UsdSend", "string destination,string amount,uint64 time"},
	"withdraw3":             {"Withdraw", "string destination,string amount,uint64 time"},
	"usdClassTransfer":      {"UsdClassTransfer", "string amount,bool toPerp,uint64 nonce"},
	"approveAgent":          {"ApproveAgent", "address agentAddress,string agentName,uint64 nonce"},
	"approveBuilderFee":     {"ApproveBuilderFee", "string maxFeeRate,address builder,uint64 nonce"},
	"userSetAbstraction":    {"UserSetAbstraction", "address user,string abstraction,uint64 nonce"},
	"convertToMultiSigUser": {"ConvertToMultiSigUser", "string signers,uint64 nonce"},
	"cDeposit":              {"CDeposit", "uint64 wei,uint64 nonce"},
	"cWithdraw":             {"CWithdraw", "uint64 wei,uint64 nonce"},
	"tokenDelegate":         {"TokenDelegate", "address validator,uint64 wei,bool isUndelegate,uint64 nonce"},
	"userDexAbstraction":    {"UserDexAbstraction", "address user,bool enabled,uint64 nonce"},
	"userPortfolioMargin":   {"UserPortfolioMargin", "address user,bool enabled,uint64 nonce"},
	"linkStakingUser":       {"LinkStakingUser", "address user,bool isFinalize,uint64 nonce"},

	"stakingLinkDisableTradingUser": {"StakingLinkDisableTradingUser", "address tradingUser,uint64 nonce"},

	"sendAsset": {"SendAsset", "string destination,string sourceDex,string destinationDex," +
		"string token,string amount,string fromSubAccount,uint64 nonce"},
	"sendToEvmWithData": {"SendToEvmWithData", "string token,string amount,string sourceDex,string destinationRecipient," +
		"string addressEncoding,uint32 destinationChainId,uint64 gasLimit,bytes data,uint64 nonce"},
}

// IsUserSigned reports whether actions of this type use the user-signed scheme.
func IsUserSigned(actionType string) bool {
	_, ok := userSigned[actionType]
	return ok
}

func (l layout) typedData(n network.Network, r Request) (apitypes.TypedData, error) {
	var action map[string]any
	dec := json.NewDecoder(bytes.NewReader(r.Action))
	dec.UseNumber()
	if err := dec.Decode(&action); err != nil {
		return apitypes.TypedData{}, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	chainText, _ := action["signatureChainId"].(string)
	chainID, err := strconv.ParseInt(strings.TrimPrefix(chainText, "0x"), 16, 64)
	if err != nil || chainID < 0 {
		return apitypes.TypedData{}, fmt.Errorf("%w: signatureChainId must be 0x hex", ErrMalformed)
	}
	if action["agentName"] == nil {
		action["agentName"] = "" // a request may leave out the name, which is then signed as ""
	}

	fields := parseFields("string hyperliquidChain," + l.fields)
	message := apitypes.TypedDataMessage{}
	for _, f := range fields {
		number, isNumber := action[f.Name].(json.Number)
		if action[f.Name] == nil || isNumber != strings.HasPrefix(f.Type, "uint") {
			return apitypes.TypedData{}, fmt.Errorf("%w: the action needs %s as a %s", ErrMalformed, f.Name, f.Type)
		}
		message[f.Name] = action[f.Name]
		if isNumber {
			message[f.Name] = number.String()
		}
	}
	data := newTypedData("HyperliquidSignTransaction", chainID, "HyperliquidTransaction:"+l.name, fields, message)
	switch _, err := hashTyped(data); {
	case err != nil: // a value does not fit its type
		return data, fmt.Errorf("%w: %w", ErrMalformed, err)
	case message["hyperliquidChain"] != n.HyperliquidChain:
		return data, ErrNetwork
	case message[fields[len(fields)-1].Name] != strconv.FormatUint(r.Nonce, 10):
		return data, ErrNonce
	}
	return data, nil
}

// agentData returns the EIP-712 message that is signed for an L1 action's hash. Only
// its source field differs between networks. A fork of mainnet has one that Core never uses.
func agentData(n network.Network, actionHash common.Hash) apitypes.TypedData {
	source := "b"
	switch n.HyperliquidChain {
	case network.Mainnet().HyperliquidChain:
		source = "a"
	case network.MainnetFork().HyperliquidChain:
		source = "fork"
	}
	return newTypedData("Exchange", 1337, "Agent", parseFields("string source,bytes32 connectionId"),
		apitypes.TypedDataMessage{"source": source, "connectionId": actionHash.Hex()})
}

// newTypedData returns a message in one of Core's domains. A wallet may get it as
// JSON, so bytes and numbers in message must be hex and decimal strings.
func newTypedData(domain string, chainID int64, primary string, fields []apitypes.Type, message apitypes.TypedDataMessage) apitypes.TypedData {
	return apitypes.TypedData{
		Types: apitypes.Types{
			"EIP712Domain": parseFields("string name,string version,uint256 chainId,address verifyingContract"),
			primary:        fields,
		},
		PrimaryType: primary,
		Domain: apitypes.TypedDataDomain{
			Name: domain, Version: "1", ChainId: math.NewHexOrDecimal256(chainID), VerifyingContract: common.Address{}.Hex(),
		},
		Message: message,
	}
}

func hashTyped(data apitypes.TypedData) (common.Hash, error) {
	hash, _, err := apitypes.TypedDataAndHash(data)
	return common.BytesToHash(hash), err
}

func parseFields(list string) []apitypes.Type {
	var fields []apitypes.Type
	for field := range strings.SplitSeq(list, ",") {
		kind, name, _ := strings.Cut(field, " ")
		fields = append(fields, apitypes.Type{Name: name, Type: kind})
	}
	return fields
}
