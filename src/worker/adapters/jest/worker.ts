// The worker script for Jest. Each run gets a new environment and module registry, as each test file does in Jest.
import { serve } from "../../serve.ts";
import { openJest, ownFiles } from "./host.ts";

serve({ open: openJest, ownFiles });
