-- CreateTable
CREATE TABLE "migrations" (
    "name" TEXT NOT NULL PRIMARY KEY
);

-- CreateTable
CREATE TABLE "head" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "version" BIGINT NOT NULL,
    "cursor" BIGINT NOT NULL,
    "commands" BIGINT NOT NULL,
    "recorded_at" BIGINT NOT NULL,
    "horizon" BIGINT NOT NULL,
    "horizon_at" BIGINT NOT NULL
);

-- CreateTable
CREATE TABLE "changes" (
    "cursor" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "observed_at" BIGINT NOT NULL,
    "recorded_at" BIGINT NOT NULL,
    "revision" BIGINT,
    "estimated" BOOLEAN NOT NULL,
    "kind" TEXT NOT NULL,
    "host_id" TEXT NOT NULL,
    "device_id" TEXT,
    "command_id" TEXT,
    "actor" TEXT,
    "path" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "before" TEXT,
    "before_hash" TEXT,
    "after" TEXT,
    "after_hash" TEXT
);

-- CreateTable
CREATE TABLE "change_values" (
    "hash" TEXT NOT NULL PRIMARY KEY,
    "last_used" BIGINT NOT NULL,
    "json" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "sections" (
    "hash" TEXT NOT NULL PRIMARY KEY,
    "json" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "devices" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "snapshot_cursor" BIGINT NOT NULL
);

-- CreateTable
CREATE TABLE "snapshots" (
    "device_id" TEXT NOT NULL,
    "cursor" BIGINT NOT NULL,
    "version" BIGINT NOT NULL,
    "revision" BIGINT NOT NULL,
    "observed_at" BIGINT NOT NULL,
    "json" TEXT NOT NULL,

    PRIMARY KEY ("device_id", "cursor")
);

-- CreateTable
CREATE TABLE "host_snapshots" (
    "host_id" TEXT NOT NULL,
    "cursor" BIGINT NOT NULL,
    "observed_at" BIGINT NOT NULL,
    "json" TEXT NOT NULL,

    PRIMARY KEY ("host_id", "cursor")
);

-- CreateTable
CREATE TABLE "registers" (
    "kind" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "version" BIGINT NOT NULL,
    "json" TEXT NOT NULL,

    PRIMARY KEY ("kind", "id")
);

-- CreateTable
CREATE TABLE "commands" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "position" BIGINT NOT NULL,
    "version" BIGINT NOT NULL,
    "created_at" BIGINT NOT NULL,
    "finished_at" BIGINT,
    "status" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "mutation" TEXT NOT NULL,
    "token_id" TEXT,
    "host_id" TEXT,
    "device_id" TEXT,
    "idempotency_key" TEXT,
    "json" TEXT NOT NULL
);

-- CreateTable
CREATE TABLE "gateways" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "started_at" BIGINT NOT NULL,
    "seen_at" BIGINT NOT NULL
);

-- CreateIndex
CREATE INDEX "changes_by_device" ON "changes"("device_id", "cursor");

-- CreateIndex
CREATE INDEX "changes_by_host" ON "changes"("host_id", "cursor");

-- CreateIndex
CREATE INDEX "changes_by_kind" ON "changes"("kind");

-- CreateIndex
CREATE INDEX "changes_by_time" ON "changes"("recorded_at");

-- CreateIndex
CREATE INDEX "changes_by_command" ON "changes"("command_id", "cursor") WHERE command_id IS NOT NULL;

-- CreateIndex
CREATE INDEX "changes_by_actor" ON "changes"("actor", "cursor") WHERE actor IS NOT NULL;

-- CreateIndex
CREATE INDEX "snapshots_by_time" ON "snapshots"("device_id", "observed_at", "cursor");

-- CreateIndex
CREATE INDEX "snapshots_by_revision" ON "snapshots"("device_id", "revision", "cursor");

-- CreateIndex
CREATE INDEX "snapshots_by_version" ON "snapshots"("version");

-- CreateIndex
CREATE INDEX "host_snapshots_by_time" ON "host_snapshots"("host_id", "observed_at", "cursor");

-- CreateIndex
CREATE INDEX "registers_by_version" ON "registers"("version");

-- CreateIndex
CREATE INDEX "commands_by_position" ON "commands"("position");

-- CreateIndex
CREATE INDEX "commands_by_version" ON "commands"("version");

-- CreateIndex
CREATE INDEX "commands_by_status" ON "commands"("status", "position");

-- CreateIndex
CREATE INDEX "commands_by_host" ON "commands"("host_id", "position");

-- CreateIndex
CREATE INDEX "commands_by_device" ON "commands"("device_id", "position");

-- CreateIndex
CREATE INDEX "commands_by_key" ON "commands"("token_id", "idempotency_key");
