// The worker script for Vitest. This process holds Vitest and Vite; the tests run in Vitest's own pool.
import { serve } from "../host/serve.ts";
import { openVitest } from "./host.ts";
import { ownFiles } from "./link.ts";

serve({ open: openVitest, ownFiles });
