import { defaults, listVEventPoolSwap } from "./client.mjs";

defaults.baseUrl = process.env.SERVER!;
defaults.headers = { Authorization: `Bearer ${process.env.KEY}` };

let after: string | undefined;
do {
  const page = await listVEventPoolSwap({ limit: 5, order: "desc", amount0Gt: "0", isSystem: [0, 1], strict: true, after });
  for (const swap of page.rows) {
    const amount: string = swap.amount0;
    console.log([swap.block_number, swap.log_index, BigInt(amount), swap.transaction_hash].join());
  }
  after = page.after;
} while (after);
