-- Schema version 3 is not released yet, so add to this file. Its rows are corrected
-- by rows.Deriver.Correct.

ALTER TABLE "blocks" ADD COLUMN "precompile_addresses" BLOB;
ALTER TABLE "blocks" ADD COLUMN "highest_precompile_address" BLOB;

CREATE TABLE "factory_children" (
  "address" BLOB NOT NULL,
  "contract" TEXT NOT NULL,
  "block_number" INTEGER NOT NULL,
  "factory" BLOB NOT NULL,
  PRIMARY KEY (address, contract)
) WITHOUT ROWID;

CREATE TABLE "project_ranges" (
  "kind" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "first_block" INTEGER NOT NULL,
  "last_block" INTEGER NOT NULL,
  PRIMARY KEY (kind, name, first_block)
) WITHOUT ROWID;

CREATE TABLE "block_links" (
  "first_block" INTEGER NOT NULL,
  "last_block" INTEGER NOT NULL,
  "parent_hash" BLOB NOT NULL,
  "last_hash" BLOB NOT NULL,
  "first_time" INTEGER NOT NULL,
  "last_time" INTEGER NOT NULL,
  "checksum" INTEGER NOT NULL,
  PRIMARY KEY (first_block)
);

CREATE TABLE "period_totals" (
  "series" BLOB NOT NULL,
  "period" BLOB NOT NULL,
  "transfers" INTEGER NOT NULL,
  "uncounted" INTEGER NOT NULL,
  "inferred" INTEGER NOT NULL,
  "unproved" INTEGER NOT NULL,
  "inflow" TEXT NOT NULL,
  "outflow" TEXT NOT NULL,
  "moved" TEXT NOT NULL,
  PRIMARY KEY (series, period)
) WITHOUT ROWID;

CREATE TABLE "core_markets" (
  "asset" INTEGER NOT NULL,
  "name" TEXT,
  PRIMARY KEY (asset)
);

-- Mark the blocks with recorded precompile calls (level 3) as lacking those columns (-2).
INSERT INTO detail_coverage SELECT -2, first_block, last_block FROM detail_coverage WHERE detail = 3;

-- if kept: token_balances
CREATE TABLE "token_wraps" (
  "block_number" INTEGER NOT NULL,
  "is_system" INTEGER NOT NULL,
  "log_index" INTEGER NOT NULL,
  "tx_index" INTEGER NOT NULL,
  "token" BLOB NOT NULL,
  "standard" TEXT NOT NULL,
  "from_address" BLOB,
  "to_address" BLOB NOT NULL,
  "amount" TEXT NOT NULL,
  "token_id" TEXT,
  "item_index" INTEGER NOT NULL,
  "inferred" INTEGER NOT NULL,
  PRIMARY KEY (block_number, is_system DESC, log_index, item_index)
) WITHOUT ROWID;

CREATE TABLE "pruned_transfers" (
  "block_number" INTEGER NOT NULL,
  "is_system" INTEGER NOT NULL,
  "log_index" INTEGER NOT NULL,
  "tx_index" INTEGER NOT NULL,
  "token" BLOB NOT NULL,
  "standard" TEXT NOT NULL,
  "from_address" BLOB,
  "to_address" BLOB NOT NULL,
  "amount" TEXT NOT NULL,
  "token_id" TEXT,
  "item_index" INTEGER NOT NULL,
  "inferred" INTEGER NOT NULL,
  PRIMARY KEY (block_number, is_system DESC, log_index, item_index)
) WITHOUT ROWID;

CREATE TABLE "token_balances" (
  "token" BLOB NOT NULL,
  "holder" BLOB NOT NULL,
  "token_id" TEXT,
  "balance" TEXT NOT NULL,
  "id_key" BLOB NOT NULL,
  PRIMARY KEY (token, holder, id_key)
) WITHOUT ROWID;

CREATE TABLE "nft_holders" (
  "token" BLOB NOT NULL,
  "holder" BLOB NOT NULL,
  "balance" TEXT NOT NULL,
  PRIMARY KEY (token, holder)
) WITHOUT ROWID;

CREATE TABLE "token_totals" (
  "token" BLOB NOT NULL,
  "standard" TEXT NOT NULL,
  "transfers" INTEGER NOT NULL,
  "holders" INTEGER NOT NULL,
  "negative_balances" INTEGER NOT NULL,
  "supply" TEXT NOT NULL,
  "pruned_checksum" INTEGER NOT NULL,
  "pruned_creation" INTEGER,
  PRIMARY KEY (token)
);

CREATE TABLE "token_metadata" (
  "token" BLOB NOT NULL,
  "standard" TEXT NOT NULL,
  "name" TEXT,
  "symbol" TEXT,
  "decimals" INTEGER,
  PRIMARY KEY (token)
);

-- if kept: blocks
CREATE TABLE "core_ledger" (
  "account" BLOB NOT NULL,
  "time" INTEGER NOT NULL,
  "entry_index" INTEGER NOT NULL,
  "id" TEXT NOT NULL,
  "hash" BLOB NOT NULL,
  "type" TEXT NOT NULL,
  "direction" TEXT NOT NULL,
  "token" TEXT,
  "token_index" INTEGER,
  "amount" TEXT,
  "counterparty" BLOB,
  "fee" TEXT,
  "fee_token_index" INTEGER,
  "hype_fee" TEXT,
  "delta" TEXT NOT NULL,
  PRIMARY KEY (account, time, entry_index)
) WITHOUT ROWID;
CREATE INDEX core_ledger_by_time ON core_ledger (time);
CREATE INDEX core_ledger_by_hash ON core_ledger (hash, counterparty);

CREATE TABLE "core_ledger_coverage" (
  "account" BLOB NOT NULL,
  "first_time" INTEGER NOT NULL,
  "last_time" INTEGER NOT NULL,
  PRIMARY KEY (account, first_time)
) WITHOUT ROWID;

-- if kept: bridge_transfers
ALTER TABLE "bridge_transfers" ADD COLUMN "core_hash" BLOB;
ALTER TABLE "bridge_transfers" ADD COLUMN "payer" BLOB;
ALTER TABLE "bridge_transfers" ADD COLUMN "proof" TEXT;
ALTER TABLE "bridge_transfers" ADD COLUMN "arrived" TEXT;
CREATE INDEX bridge_transfers_in_question ON bridge_transfers (block_number) WHERE outcome = 'unknown' AND reason <> 'no-receipt';
CREATE INDEX bridge_transfers_for_others ON bridge_transfers (payer, block_number, transfer_index) WHERE payer <> account;
CREATE INDEX bridge_transfers_astray ON bridge_transfers (account, outcome, block_number, transfer_index) WHERE reason <> 'no-receipt';
CREATE INDEX bridge_transfers_astray_for_others ON bridge_transfers (payer, outcome, block_number, transfer_index) WHERE payer <> account AND reason <> 'no-receipt';
CREATE INDEX bridge_transfers_paired ON bridge_transfers (core_hash, block_number, transfer_index) WHERE core_hash IS NOT NULL;

-- if kept: blocks
