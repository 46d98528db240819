CREATE TABLE `calls` (
	`seq` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`stored_at` integer NOT NULL,
	`imported` integer DEFAULT 0 NOT NULL,
	`id` text NOT NULL,
	`server` text NOT NULL,
	`tool` text NOT NULL,
	`status` text NOT NULL,
	`payloads` text,
	`started_at` real,
	`duration_ms` real,
	`client` text,
	`client_version` text,
	`model` text,
	`protocol` text,
	`run` text,
	`conversation` text,
	`trace` text,
	`session` text,
	`launcher` text,
	`caller` text,
	`turn` integer,
	`user_message` text,
	`elicitations` integer,
	`parent` text,
	`composite_version` integer,
	`composite_candidate` text,
	`after_user` integer,
	`simulated` integer,
	`argument_tokens` integer,
	`result_tokens` integer,
	`argument_bytes` integer,
	`result_bytes` integer,
	`turn_input` integer,
	`turn_output` integer,
	`turn_cached` integer,
	`arguments` text,
	`error` text,
	`result` text
);
--> statement-breakpoint
CREATE UNIQUE INDEX `calls_id_unique` ON `calls` (`id`);--> statement-breakpoint
CREATE INDEX `calls_started_at` ON `calls` (`started_at`);--> statement-breakpoint
CREATE INDEX `calls_parent` ON `calls` (`parent`) WHERE parent is not null;--> statement-breakpoint
CREATE TABLE `decisions` (
	`candidate` text PRIMARY KEY NOT NULL,
	`at` integer NOT NULL,
	`value` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `deliveries` (
	`week` text NOT NULL,
	`destination` text NOT NULL,
	`state` text NOT NULL,
	`attempts` integer NOT NULL,
	`at` integer NOT NULL,
	`retry_at` integer,
	`error` text,
	PRIMARY KEY(`week`, `destination`)
);
--> statement-breakpoint
CREATE TABLE `drops` (
	`id` text PRIMARY KEY NOT NULL,
	`stored_at` integer NOT NULL,
	`server` text NOT NULL,
	`at` real NOT NULL,
	`calls` integer NOT NULL,
	`reason` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `idempotency_keys` (
	`id` text PRIMARY KEY NOT NULL,
	`input` text NOT NULL,
	`holder` text NOT NULL,
	`alive_at` integer,
	`expires_at` integer NOT NULL,
	`result` text
);
--> statement-breakpoint
CREATE INDEX `idempotency_keys_expires_at` ON `idempotency_keys` (`expires_at`);--> statement-breakpoint
CREATE TABLE `removals` (
	`day` integer NOT NULL,
	`reason` text NOT NULL,
	`server` text NOT NULL,
	`at` integer NOT NULL,
	`calls` integer NOT NULL,
	`oldest_call_at` real,
	`newest_call_at` real,
	PRIMARY KEY(`day`, `reason`, `server`)
);
--> statement-breakpoint
CREATE TABLE `reports` (
	`week` text PRIMARY KEY NOT NULL,
	`made_at` integer NOT NULL,
	`summary` text NOT NULL,
	`json` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `retention_limits` (
	`config` text PRIMARY KEY NOT NULL,
	`max_age_days` real,
	`max_megabytes` real,
	`seen_at` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `settings` (
	`name` text PRIMARY KEY NOT NULL,
	`value` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `tool_lists` (
	`seq` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`stored_at` integer NOT NULL,
	`id` text NOT NULL,
	`server` text NOT NULL,
	`first_seen_at` real,
	`last_seen_at` real,
	`tools` text NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `tool_lists_id_unique` ON `tool_lists` (`id`);