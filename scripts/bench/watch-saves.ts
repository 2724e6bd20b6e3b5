// Tests that each kill a survivor of their project, for the rows that time watch mode.

export interface SavedTest {
  file: string;
  test: string;
}

export const htmlparser2Saves: SavedTest[] = [
  `it("closes a paragraph at a blockquote", () => {
    const onclosetag = vi.fn();
    new Parser({ onclosetag }).write("<p>a<blockquote>b");
    expect(onclosetag).toHaveBeenCalledWith("p", true);
});`,
  `it("still ends the input through done", () => {
    const [ontext, onend] = [vi.fn(), vi.fn()];
    new Parser({ ontext, onend }).done("last");
    expect(ontext).toHaveBeenCalledWith("last");
    expect(onend).toHaveBeenCalledTimes(1);
});`,
  `it("takes an embed for a void element", () => {
    const onclosetag = vi.fn();
    new Parser({ onclosetag }).write("<embed>text");
    expect(onclosetag).toHaveBeenCalledWith("embed", true);
});`,
].map((test) => ({ file: "src/Parser.spec.ts", test }));

export const reactSaves: SavedTest[] = [
  `it("lists the categories in order", async () => {
  await renderLoaded();
  const options = screen.getAllByRole("option").map((option) => option.textContent!).slice(1);
  expect(options).toEqual([...new Set(products.map(({ category }) => category))].sort());
});`,
  `it("says that nothing matches only when nothing does", async () => {
  await renderLoaded();
  expect(screen.queryByText(/nothing matches/i)).toBeNull();
});`,
  `it("trims the search", async () => {
  const user = await renderLoaded();
  await user.type(screen.getByRole("searchbox"), " mug ");
  await waitFor(() => expect(names()).toEqual(["Mug"]));
});`,
].map((test) => ({ file: "src/components/ProductList.test.tsx", test }));
