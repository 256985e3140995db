import { laterCases } from "./later_cases.js";
import { suite } from "./suite.js";

suite("the dashboard's requests", { box: ["box"] }, laterCases);
