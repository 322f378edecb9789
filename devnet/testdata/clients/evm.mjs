// viem's clients for the devnet, and a deployment of LinkableToken.
import { readFileSync } from "node:fs";
import { createWalletClient, http, publicActions } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { hyperliquidEvmTestnet } from "viem/chains";

export const account = privateKeyToAccount(process.env.KEY);

export const evm = createWalletClient({
  account,
  chain: hyperliquidEvmTestnet,
  transport: http(`${process.env.DEVNET}/evm`),
}).extend(publicActions);

export async function mined(sending) {
  const receipt = await evm.waitForTransactionReceipt({ hash: await sending });
  if (receipt.status !== "success") throw new Error(`${receipt.transactionHash} failed`);
  return receipt;
}

export async function deployToken(decimals, holder, supply) {
  const { abi, bytecode } = JSON.parse(readFileSync(process.env.ARTIFACT));
  const args = ["Mine", "MINE", decimals, holder, supply, account.address];
  return (await mined(evm.deployContract({ abi, bytecode: bytecode.object ?? bytecode, args }))).contractAddress;
}

export const systemAddress = (index) => `0x20${index.toString(16).padStart(38, "0")}`;
export const hypeAddress = `0x${"2".repeat(40)}`;
