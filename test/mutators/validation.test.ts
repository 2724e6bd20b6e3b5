import { forEachName, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/validation/*.ts", { eager: true }), {
  "validation/rule": [
    ...forEachName(
      "min maxLength email url uri uuid cuid int integer positive nonnegative gt lte refine superRefine isEmail",
      "x = z.a().#()",
      "x = z.a()",
    ),
    ...forEachName("Joi yup body", "x = #.a().required().label()", "x = #.a().label()"),
    ["x = userSchema.refine(f)", "x = userSchema"],
    ["x = v.pipe(v.email(), v.trim(), v.minLength(1))", "x = v.pipe(v.email(), v.trim())"],
    [
      "x = [z.email(), z.iso.datetime(), Math.min(a), f().min(), zz.a().min(), z.a().minted(), z.a().admin(), z.a(v.b(), v.min()), z(), schema.a.min()]",
    ],
    ...forEachName("IsEmail Min Length MaxLength ArrayMinSize", "class A { @#() a; }", "class A {  a; }"),
    ["class A { @IsOptional() @Column() @Issue() @Minimal() @MyMin() a; }"],
  ],
});
