/** How many files and folders a commit may have, by default. */
export const COMMIT_PATHS = 1_000_000;
