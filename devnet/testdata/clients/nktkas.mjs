// Moves PURR and HYPE to the EVM, deploys and links a token, and prints its contract.
import assert from "node:assert/strict";
import { ExchangeClient, HttpTransport, InfoClient } from "@nktkas/hyperliquid";
import { account, deployToken, hypeAddress, systemAddress } from "./evm.mjs";

const transport = new HttpTransport({ isTestnet: true, apiUrl: process.env.DEVNET, rpcUrl: process.env.DEVNET, timeout: 120_000 });
const info = new InfoClient({ transport });
const exchange = new ExchangeClient({ transport, wallet: account });
const user = account.address;

async function ref(name) {
  const { tokens } = await info.spotMeta();
  return `${name}:${tokens.find((t) => t.name === name).tokenId}`;
}
const toEvm = async (name, destination, amount) =>
  exchange.sendAsset({ destination, sourceDex: "spot", destinationDex: "spot", token: await ref(name), amount });

await toEvm("PURR", systemAddress(1), "12.5");
await exchange.spotSend({ destination: hypeAddress, token: await ref("HYPE"), amount: "2" });
const updates = await info.userNonFundingLedgerUpdates({ user, startTime: 0 });
assert.deepEqual(updates.map((u) => u.delta.type), ["send", "spotTransfer"]);

const spec = { name: "MINE", szDecimals: 2, weiDecimals: 8 };
await exchange.spotDeploy({ registerToken2: { spec, maxGas: 500e8, fullName: "Mine" } });
const state = async () => (await info.spotDeployState({ user })).states[0];
const { token } = await state();
const maxSupply = "100000000000000";
await exchange.spotDeploy({ userGenesis: { token, userAndWei: [[user, maxSupply]], existingTokenAndWei: [] } });
await exchange.spotDeploy({ genesis: { token, maxSupply, noHyperliquidity: true } });
await exchange.spotDeploy({ registerSpot: { tokens: [token, 0] } });
await exchange.spotDeploy({ registerHyperliquidity: { spot: (await state()).spots[0], startPx: "1", orderSz: "1", nOrders: 0 } });

const address = await deployToken(18, systemAddress(token), BigInt(maxSupply) * 10n ** 10n);
await exchange.spotDeploy({ requestEvmContract: { token, address, evmExtraWeiDecimals: 10 } });
await exchange.finalizeEvmContract({ token, input: { create: { nonce: 0 } } });
await toEvm("MINE", systemAddress(token), "7");
console.log(address);
