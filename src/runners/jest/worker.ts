// The worker script for Jest. This process holds Jest's config and transformers; the tests run in its children.
import { serve } from "../host/serve.ts";
import { openJest } from "./host.ts";
import { ownFiles } from "./link.ts";

serve({ open: openJest, ownFiles });
