//! sway's messages: a magic word, a length, a type, and then JSON.

use super::super::back_end::read_answer;
use crate::event_loop::{Socket, connect, within};
use futures_lite::{AsyncReadExt, AsyncWriteExt};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::time::Duration;
use swayipc_types::{CommandType, MAGIC};

const REPLY_TIME: Duration = Duration::from_secs(10);
const LARGEST_MESSAGE: u32 = 64 << 20;

pub async fn send(kind: CommandType, text: &str) -> anyhow::Result<Socket> {
    let mut socket = connect(std::env::var_os("SWAYSOCK").unwrap_or_default()).await?;
    socket.write_all(&kind.encode_with(text)).await?;
    Ok(socket)
}

/// With its type.
pub async fn receive(socket: &mut Socket) -> anyhow::Result<(u32, String)> {
    let mut header = [0; MAGIC.len() + 8];
    socket.read_exact(&mut header).await?;
    let [length, kind] =
        [0, 4].map(|at| u32::from_ne_bytes(std::array::from_fn(|index| header[MAGIC.len() + at + index])));
    anyhow::ensure!(header.starts_with(&MAGIC) && length <= LARGEST_MESSAGE, "its message cannot be read");
    let mut body = vec![0; length as usize];
    socket.read_exact(&mut body).await?;
    Ok((kind, String::from_utf8_lossy(&body).into_owned()))
}

async fn exchange<Answer: DeserializeOwned>(kind: CommandType, text: &str) -> anyhow::Result<Answer> {
    within(REPLY_TIME, async { read_answer(&receive(&mut send(kind, text).await?).await?.1) }).await
}

pub async fn get<Answer: DeserializeOwned>(kind: CommandType) -> anyhow::Result<Answer> {
    exchange(kind, "").await
}

pub async fn run(command: &str) -> anyhow::Result<()> {
    let outcomes: Vec<Value> = exchange(CommandType::RunCommand, command).await?;
    match outcomes.iter().find(|outcome| outcome["success"] != true) {
        Some(failure) => anyhow::bail!("{}", failure["error"].as_str().unwrap_or("it gives no cause")),
        None => Ok(()),
    }
}
