//! Running the text of an exported function block, in floats, with nothing but Rust.

/// The statements of an exported `PumpSchedule`, and its `Times`, which last from call to call.
pub(crate) struct Block {
    lines: Vec<String>,
    pub(crate) times: Vec<f64>,
}

/// Reads one expression from left to right.
struct Reader<'a> {
    rest: &'a str,
    volume: f64,
    v0: f64,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn until(&mut self, token: &str) -> f64 {
        let value = self.sum();
        assert!(self.eat(token), "expected {token:?} at {:?}", self.rest);
        value
    }

    fn sum(&mut self) -> f64 {
        let mut sum = self.product();
        loop {
            match () {
                () if self.eat("+") => sum += self.product(),
                () if self.eat("-") => sum -= self.product(),
                () => return sum,
            }
        }
    }

    fn product(&mut self) -> f64 {
        let first = self.factor();
        if self.eat("*") { first * self.product() } else { first }
    }

    fn factor(&mut self) -> f64 {
        match () {
            () if self.eat("(") => self.until(")"),
            () if self.eat("-") => -self.factor(),
            () if self.eat("v0") => self.v0,
            () if self.eat("Volume") => self.volume,
            () if self.eat("LIMIT(") => {
                let [low, value, high] = [",", ",", ")"].map(|token| self.until(token));
                value.max(low).min(high)
            }
            () => {
                let text = self.rest.trim_start();
                let (number, rest) = text.split_at(text.find([' ', ',', ')', ';']).unwrap());
                self.rest = rest;
                number.parse().unwrap()
            }
        }
    }

    fn comparison(&mut self) -> bool {
        let left = self.sum();
        match () {
            () if self.eat("<=") => left <= self.sum(),
            () if self.eat(">=") => left >= self.sum(),
            () if self.eat("<") => left < self.sum(),
            () => panic!("expected a comparison at {:?}", self.rest),
        }
    }
}

impl Block {
    pub(crate) fn new(source: &str) -> Block {
        let body = source.rsplit("END_VAR").next().unwrap().lines().map(str::trim);
        let size = source.split("ARRAY[1..").nth(1).unwrap().split(']').next().unwrap().parse().unwrap();
        Block { lines: body.filter(|line| !line.is_empty()).map(str::to_owned).collect(), times: vec![0.0; size] }
    }

    /// The times in use, or `None` for a fault.
    pub(crate) fn call(&mut self, volume: f64) -> Option<Vec<f64>> {
        let mut reader = Reader { rest: "", volume, v0: f64::NAN };
        let mut is_fault = false;
        let mut count = 0.0;
        let mut is_running = true;
        let mut has_branched = false;
        for line in &self.lines {
            reader.rest = line;
            let condition = match () {
                () if reader.eat("IF Fault") => Some(is_fault),
                () if reader.eat("ELSIF") => Some(reader.comparison()),
                () if reader.eat("ELSE") => Some(true),
                () => None,
            };
            match condition {
                Some(holds) => {
                    is_running = holds && !has_branched;
                    has_branched |= holds;
                }
                None if !is_running || reader.eat("END_") || reader.eat("FOR i := 1 TO") => {}
                None if reader.eat("Fault := NOT ((") => {
                    is_fault = !(reader.comparison() && reader.eat(") AND (") && reader.comparison());
                }
                None if reader.eat("v0 :=") => reader.v0 = reader.until(";"),
                None if reader.eat("Count :=") => count = reader.until(";"),
                None if reader.eat("Times[i] :=") => self.times.fill(reader.until(";")),
                None if reader.eat("Times[") => {
                    let (index, rest) = reader.rest.split_once("] :=").unwrap();
                    reader.rest = rest;
                    self.times[index.parse::<usize>().unwrap() - 1] = reader.until(";");
                }
                None => panic!("unknown statement {line:?}"),
            }
        }
        assert_eq!(is_fault, count < 0.0);
        (!is_fault).then(|| self.times[..count as usize].to_vec())
    }
}
