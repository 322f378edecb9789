// Signed /exchange requests, as @nktkas/hyperliquid's ExchangeClient makes them for
// mainnet and testnet. Its transport is replaced, so nothing is sent.
// To add an action, add a row for each of its forms.
import { accounts, exchange, hyperliquid, signing, viem } from "./clients.mjs";
import { addressOf } from "./values.mjs";

const phrase = "hlevm signing vectors: everyone knows this key";
const wallet = accounts.privateKeyToAccount(viem.keccak256(viem.stringToHex(phrase)));

const [friend, sub, vault, contract] = ["friend", "sub-account", "vault", "contract"].map(addressOf);
const checksummed = viem.getAddress(friend);
const system = (index) => viem.toHex((0x20n << 152n) + BigInt(index), { size: 20 });
const hypeSystem = "0x" + "22".repeat(20);
const tokenOf = (name) => `${name}:${viem.slice(addressOf(name), 0, 16)}`;
const [moth, usdc, hype] = ["MOTH", "USDC", "HYPE"].map(tokenOf);
const maxUint64 = String(2n ** 64n - 1n);
const expiresAfter = 1_830_000_000_000;

const asset = { destination: friend, sourceDex: "spot", destinationDex: "spot", token: moth, amount: "4", fromSubAccount: "" };
const withData = {
  token: moth, amount: "0.75", sourceDex: "spot", destinationRecipient: friend, addressEncoding: "hex",
  destinationChainId: 0, gasLimit: 90_000, data: "0x",
};
const holders = (count) => Array.from({ length: count }, (_, i) => [addressOf(`holder ${i}`), String(10 ** (i % 16))]);

const limit = { a: 3, b: true, p: "61000.5", s: "0.001", r: false, t: { limit: { tif: "Gtc" } } };
const stop = { ...limit, a: 110_000, r: true, t: { trigger: { isMarket: true, triggerPx: "59000", tpsl: "sl" } }, c: viem.slice(friend, 0, 16) };
const perp = { coin: "abc:MOTH", szDecimals: 2, oraclePx: "10.5", marginTableId: 10, marginMode: "strictIsolated" };

// A row has ExchangeClient's method, its parameters and, for an L1 action, its options.
// An L1 action is hashed as MessagePack, so its rows lie on both sides of the sizes
// at which an integer, a string or a list changes its encoding.
const rows = [
  ["spotSend", { destination: system(733), token: moth, amount: "6.2500" }],
  ["spotSend", { destination: hypeSystem, token: hype, amount: "0.00000003" }],
  ["spotSend", { destination: checksummed, token: moth, amount: "184467440737.09551615" }],
  ["sendAsset", { ...asset, destination: system(733), amount: "800.0" }],
  ["sendAsset", { ...asset, destination: system(0), sourceDex: "", token: usdc, amount: ".5", fromSubAccount: sub }],
  ["sendAsset", { ...asset, sourceDex: "abc", destinationDex: "", token: usdc }],
  ["agentSendAsset", { ...asset, destinationDex: "", token: usdc }],
  ["agentSendAsset", { ...asset, sourceDex: "abc", fromSubAccount: sub }, { expiresAfter }],
  ["sendToEvmWithData", withData],
  ["sendToEvmWithData", {
    ...withData, token: "USDC", sourceDex: "", destinationRecipient: "4".repeat(43), addressEncoding: "base58",
    destinationChainId: 5, data: "0x00c0ffee00",
  }],
  ["sendToEvmWithData", { ...withData, destinationChainId: 2 ** 32 - 1, gasLimit: Number.MAX_SAFE_INTEGER, data: "0x" + "a5".repeat(65) }],
  ["usdSend", { destination: friend, amount: "20" }],
  ["usdSend", { destination: viem.zeroAddress, amount: "0.000001" }],
  ["usdClassTransfer", { amount: "44.04", toPerp: true }],
  ["usdClassTransfer", { amount: "1000", toPerp: false }],
  ["approveAgent", { agentAddress: friend, agentName: "night shift" }],
  ["approveAgent", { agentAddress: checksummed, agentName: '<"猫"&\\>' }],
  ["approveAgent", { agentAddress: friend }],
  ["withdraw3", { destination: friend, amount: "15.5" }],
  ["approveBuilderFee", { maxFeeRate: "0.025%", builder: friend }],
  ["userSetAbstraction", { user: sub, abstraction: "unifiedAccount" }],
  ["convertToMultiSigUser", { signers: { authorizedUsers: [friend, sub].sort(), threshold: 2 } }],
  ["convertToMultiSigUser", { signers: null }],
  ["withdraw3", { destination: checksummed, amount: "1.000001" }],
  ["linkStakingUser", { user: friend, isFinalize: false }],
  ["stakingLinkDisableTradingUser", { tradingUser: friend }],
  ["userDexAbstraction", { user: sub, enabled: true }],
  ["userPortfolioMargin", { user: sub, enabled: false }],
  ["cDeposit", { wei: 1 }],
  ["cWithdraw", { wei: Number.MAX_SAFE_INTEGER }],
  ["tokenDelegate", { validator: friend, wei: 250_000_000, isUndelegate: true }],

  ["noop", { nonce: 1_820_000_000_001 }],
  ["vaultTransfer", { vaultAddress: vault, isDeposit: true, usd: 6_000_000 }],
  ["createVault", { name: "Moths", description: "Drawn to the flame", initialUsd: 100_000_000 }],
  ["createSubAccount", { name: "payroll <猫>" }],
  ["subAccountTransfer", { subAccountUser: sub, isDeposit: true, usd: 2 ** 32 }],
  ["subAccountTransfer", { subAccountUser: checksummed, isDeposit: false, usd: 1 }, { expiresAfter }],
  ["subAccountSpotTransfer", { subAccountUser: sub, isDeposit: false, token: moth, amount: "12.50" }],
  ["order", { orders: [limit], grouping: "na" }],
  ["order", { orders: [limit, stop], grouping: "normalTpsl", builder: { b: checksummed, f: 10 } }, { vaultAddress: sub, expiresAfter }],
  ["cancel", { cancels: [{ a: 3, o: 62_000_000_000 }, { a: 10_107, o: 7 }] }],
  ["cancelByCloid", { cancels: [{ asset: 3, cloid: stop.c }] }],
  ["updateLeverage", { asset: 110_000, isCross: true, leverage: 3 }],
  ...[-32, -33, -129, -32_769, -(2 ** 31) - 1].map((ntli) => ["updateIsolatedMargin", { asset: 3, isBuy: true, ntli }]),
  ["perpDeploy", { registerAsset2: { maxGas: null, assetRequest: perp, dex: "abc", schema: { fullName: "ABC", collateralToken: 0, oracleUpdater: checksummed } } }],
  ["perpDeploy", { setOracle: { dex: "abc", oraclePxs: [["abc:MOTH", "10.6"]], markPxs: [], externalPerpPxs: [["abc:MOTH", "10.55"]] } }],
  ["evmUserModify", { usingBigBlocks: true }],
  ["evmUserModify", { usingBigBlocks: false }, { expiresAfter }],
  ["evmUserModify", { usingBigBlocks: true }, { vaultAddress: vault }],
  ["evmUserModify", { usingBigBlocks: false }, { vaultAddress: vault, expiresAfter }],
  ...[
    { registerToken2: { spec: { name: "M", szDecimals: 0, weiDecimals: 5 }, maxGas: 2 ** 32 - 1 } },
    ...["n".repeat(31), "n".repeat(32), "n".repeat(256), "Moth & <Flame> 🦋"].map((fullName) => (
      { registerToken2: { spec: { name: "MOTH", szDecimals: 1, weiDecimals: 7 }, maxGas: 2 ** 32, fullName } }
    )),
    { userGenesis: { token: 733, userAndWei: [[system(733), maxUint64]], existingTokenAndWei: [[0, "1"], [150, "90"]] } },
    ...[0, 15, 16].map((count) => ({ userGenesis: { token: 733, userAndWei: holders(count), existingTokenAndWei: [] } })),
    { genesis: { token: 127, maxSupply: maxUint64, noHyperliquidity: true } },
    { genesis: { token: 128, maxSupply: "1" } },
    { registerSpot: { tokens: [255, 0] } },
    { registerSpot: { tokens: [256, 360] } },
    { registerHyperliquidity: { spot: 0, startPx: "0.00420", orderSz: "0", nOrders: 0 } },
    { registerHyperliquidity: { spot: 611, startPx: "2", orderSz: "12.5", nOrders: 4000, nSeededLevels: 3 } },
    ...["0%", "33.3%", "100%"].map((share) => ({ setDeployerTradingFeeShare: { token: 733, share } })),
    ...[-2, -1, 0, 18].map((evmExtraWeiDecimals) => ({ requestEvmContract: { token: 733, address: contract, evmExtraWeiDecimals } })),
  ].map((params) => ["spotDeploy", params]),
  ["finalizeEvmContract", { token: 65_535, input: { create: { nonce: 0 } } }],
  ["finalizeEvmContract", { token: 65_536, input: { create: { nonce: 2 ** 32 } } }],
  ["finalizeEvmContract", { token: 0, input: "firstStorageSlot" }],
  ["finalizeEvmContract", { token: 733, input: "customStorageSlot" }],
];

async function sign(network, [method, params, options = {}], nonce, who = { wallet }) {
  let request;
  const client = new hyperliquid.ExchangeClient({
    signatureChainId: network === "mainnet" ? "0x3e7" : "0x3e6",
    ...who,
    nonceManager: () => nonce,
    defaultVaultAddress: options.vaultAddress,
    defaultExpiresAfter: options.expiresAfter,
    transport: {
      isTestnet: network === "testnet",
      request(_, body) {
        request = body;
        return { status: "ok", response: { type: "default" } };
      },
    },
  });
  await client[method](params);
  const userSigned = "signatureChainId" in request.action;
  return { network, params, request, actionHash: userSigned ? undefined : signing.createL1ActionHash(request) };
}

// A nonce depends on its row alone, so adding a row leaves the others as they are.
const nonceOf = (row) => 1_820_000_000_000 + Number(BigInt(addressOf(JSON.stringify(row))) % 1_000_000_000n);

const vectors = [];
for (const row of rows) {
  for (const network of ["mainnet", "testnet"]) vectors.push(await sign(network, row, nonceOf(row)));
}

// Clients differ on whether r and s keep a leading zero byte, so find one of each.
for (const part of ["r", "s"]) {
  for (let nonce = 1_820_000_000_000; ; nonce++) {
    const vector = await sign("mainnet", ["evmUserModify", { usingBigBlocks: true }], nonce);
    if (BigInt(vector.request.signature[part]) < 2n ** 248n) {
      vectors.push(vector);
      break;
    }
  }
}

// The same actions for a multi-sig account. The key above leads and signs first, and the
// second signer's key is the hash of the phrase with " too" added.
const team = { multiSigUser: addressOf("treasury"), signers: [wallet, accounts.privateKeyToAccount(viem.keccak256(viem.stringToHex(phrase + " too")))] };
const wrap = async (network, row, nonce, who = team) => ({ network, request: (await sign(network, row, nonce, who)).request });
const multiSig = [];
for (const row of rows) {
  const nonce = nonceOf(row);
  multiSig.push(await wrap(nonce % 2 ? "mainnet" : "testnet", row, nonce));
}
for (const abstraction of ["disabled", "portfolioMargin"]) {
  multiSig.push(await wrap("mainnet", ["userSetAbstraction", { user: sub, abstraction }], 1_820_000_000_000));
}
for (const row of [rows[0], ["order", { orders: [limit], grouping: "na" }]]) {
  multiSig.push(await wrap("mainnet", row, nonceOf(row), { ...team, signatureChainId: "0xa4b1" }));
}

// An inner r or s is hashed as text without its leading zeros. Find one that loses a
// single digit, and one that loses a whole byte.
const missing = new Set(["r 65", "r 64", "s 65", "s 64"]);
for (let nonce = 1_820_000_000_000; missing.size > 0; nonce++) {
  const vector = await wrap("mainnet", rows[0], nonce);
  const lengths = vector.request.action.signatures.flatMap(({ r, s }) => [`r ${r.length}`, `s ${s.length}`]);
  if (lengths.filter((length) => missing.delete(length)).length > 0) multiSig.push(vector);
}

// Every action that the client has a method for, as its type or as type.variant.
const actionTypes = Object.entries(exchange).filter(([name]) => name.endsWith("Request")).flatMap(([, { entries: { action } }]) =>
  action.options?.map(({ entries }) => `${entries.type.literal}.${Object.keys(entries)[1]}`) ?? action.entries.type.literal);

export default { keyIsKeccak256Of: phrase, address: wallet.address, vectors, multiSig, actionTypes };
