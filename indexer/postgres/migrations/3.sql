-- Schema version 3 is not released yet, so add to this file. Its rows are corrected
-- by rows.Deriver.Correct.

ALTER TABLE "blocks" ADD COLUMN "precompile_addresses" BYTEA;
ALTER TABLE "blocks" ADD COLUMN "highest_precompile_address" BYTEA;

CREATE TABLE "factory_children" (
  "address" BYTEA NOT NULL,
  "contract" TEXT COLLATE "C" NOT NULL,
  "block_number" BIGINT NOT NULL,
  "factory" BYTEA NOT NULL,
  PRIMARY KEY (address, contract)
);

CREATE TABLE "project_ranges" (
  "kind" TEXT COLLATE "C" NOT NULL,
  "name" TEXT COLLATE "C" NOT NULL,
  "first_block" BIGINT NOT NULL,
  "last_block" BIGINT NOT NULL,
  PRIMARY KEY (kind, name, first_block)
);

CREATE TABLE "block_links" (
  "first_block" BIGINT NOT NULL,
  "last_block" BIGINT NOT NULL,
  "parent_hash" BYTEA NOT NULL,
  "last_hash" BYTEA NOT NULL,
  "first_time" BIGINT NOT NULL,
  "last_time" BIGINT NOT NULL,
  "checksum" BIGINT NOT NULL,
  PRIMARY KEY (first_block)
);

CREATE TABLE "period_totals" (
  "series" BYTEA NOT NULL,
  "period" BYTEA NOT NULL,
  "transfers" BIGINT NOT NULL,
  "uncounted" BIGINT NOT NULL,
  "inferred" BIGINT NOT NULL,
  "unproved" BIGINT NOT NULL,
  "inflow" NUMERIC NOT NULL,
  "outflow" NUMERIC NOT NULL,
  "moved" NUMERIC NOT NULL,
  PRIMARY KEY (series, period)
);

CREATE TABLE "core_markets" (
  "asset" BIGINT NOT NULL,
  "name" TEXT COLLATE "C",
  PRIMARY KEY (asset)
);

-- Mark the blocks with recorded precompile calls (level 3) as lacking those columns (-2).
INSERT INTO detail_coverage SELECT -2, first_block, last_block FROM detail_coverage WHERE detail = 3;

-- if kept: token_balances
CREATE TABLE "token_wraps" (
  "block_number" BIGINT NOT NULL,
  "is_system" BIGINT NOT NULL,
  "log_index" BIGINT NOT NULL,
  "tx_index" BIGINT NOT NULL,
  "token" BYTEA NOT NULL,
  "standard" TEXT COLLATE "C" NOT NULL,
  "from_address" BYTEA,
  "to_address" BYTEA NOT NULL,
  "amount" NUMERIC NOT NULL,
  "token_id" NUMERIC,
  "item_index" BIGINT NOT NULL,
  "inferred" BIGINT NOT NULL
);
CREATE UNIQUE INDEX "token_wraps_by_block_number" ON "token_wraps" (block_number, is_system DESC, log_index, item_index);
ALTER TABLE "token_wraps" REPLICA IDENTITY USING INDEX "token_wraps_by_block_number";

CREATE TABLE "pruned_transfers" (
  "block_number" BIGINT NOT NULL,
  "is_system" BIGINT NOT NULL,
  "log_index" BIGINT NOT NULL,
  "tx_index" BIGINT NOT NULL,
  "token" BYTEA NOT NULL,
  "standard" TEXT COLLATE "C" NOT NULL,
  "from_address" BYTEA,
  "to_address" BYTEA NOT NULL,
  "amount" NUMERIC NOT NULL,
  "token_id" NUMERIC,
  "item_index" BIGINT NOT NULL,
  "inferred" BIGINT NOT NULL
);
CREATE UNIQUE INDEX "pruned_transfers_by_block_number" ON "pruned_transfers" (block_number, is_system DESC, log_index, item_index);
ALTER TABLE "pruned_transfers" REPLICA IDENTITY USING INDEX "pruned_transfers_by_block_number";

CREATE TABLE "token_balances" (
  "token" BYTEA NOT NULL,
  "holder" BYTEA NOT NULL,
  "token_id" NUMERIC,
  "balance" NUMERIC NOT NULL,
  "id_key" BYTEA NOT NULL,
  PRIMARY KEY (token, holder, id_key)
);

CREATE TABLE "nft_holders" (
  "token" BYTEA NOT NULL,
  "holder" BYTEA NOT NULL,
  "balance" NUMERIC NOT NULL,
  PRIMARY KEY (token, holder)
);

CREATE TABLE "token_totals" (
  "token" BYTEA NOT NULL,
  "standard" TEXT COLLATE "C" NOT NULL,
  "transfers" BIGINT NOT NULL,
  "holders" BIGINT NOT NULL,
  "negative_balances" BIGINT NOT NULL,
  "supply" NUMERIC NOT NULL,
  "pruned_checksum" BIGINT NOT NULL,
  "pruned_creation" BIGINT,
  PRIMARY KEY (token)
);

CREATE TABLE "token_metadata" (
  "token" BYTEA NOT NULL,
  "standard" TEXT COLLATE "C" NOT NULL,
  "name" TEXT COLLATE "C",
  "symbol" TEXT COLLATE "C",
  "decimals" BIGINT,
  PRIMARY KEY (token)
);

-- if kept: blocks
CREATE TABLE "core_ledger" (
  "account" BYTEA NOT NULL,
  "time" BIGINT NOT NULL,
  "entry_index" BIGINT NOT NULL,
  "id" TEXT COLLATE "C" NOT NULL,
  "hash" BYTEA NOT NULL,
  "type" TEXT COLLATE "C" NOT NULL,
  "direction" TEXT COLLATE "C" NOT NULL,
  "token" TEXT COLLATE "C",
  "token_index" BIGINT,
  "amount" NUMERIC,
  "counterparty" BYTEA,
  "fee" NUMERIC,
  "fee_token_index" BIGINT,
  "hype_fee" NUMERIC,
  "delta" TEXT COLLATE "C" NOT NULL,
  PRIMARY KEY (account, time, entry_index)
);
CREATE INDEX core_ledger_by_time ON core_ledger (time);
CREATE INDEX core_ledger_by_hash ON core_ledger (hash, counterparty);

CREATE TABLE "core_ledger_coverage" (
  "account" BYTEA NOT NULL,
  "first_time" BIGINT NOT NULL,
  "last_time" BIGINT NOT NULL,
  PRIMARY KEY (account, first_time)
);

-- if kept: bridge_transfers
ALTER TABLE "bridge_transfers" ADD COLUMN "core_hash" BYTEA;
ALTER TABLE "bridge_transfers" ADD COLUMN "payer" BYTEA;
ALTER TABLE "bridge_transfers" ADD COLUMN "proof" TEXT COLLATE "C";
ALTER TABLE "bridge_transfers" ADD COLUMN "arrived" NUMERIC;
CREATE INDEX bridge_transfers_in_question ON bridge_transfers (block_number) WHERE outcome = 'unknown' AND reason <> 'no-receipt';
CREATE INDEX bridge_transfers_for_others ON bridge_transfers (payer, block_number, transfer_index) WHERE payer <> account;
CREATE INDEX bridge_transfers_astray ON bridge_transfers (account, outcome, block_number, transfer_index) WHERE reason <> 'no-receipt';
CREATE INDEX bridge_transfers_astray_for_others ON bridge_transfers (payer, outcome, block_number, transfer_index) WHERE payer <> account AND reason <> 'no-receipt';
CREATE INDEX bridge_transfers_paired ON bridge_transfers (core_hash, block_number, transfer_index) WHERE core_hash IS NOT NULL;

-- if kept: blocks
